#include "cli/plot/plot.hpp"
#include "cli/search/search_command.hpp"
#include "cli/text.hpp"
#include "fields/uses.hpp"
#include "wingbeat/sensitivity.hpp"

namespace wingbeat::cli {
namespace {

class SensitivityCommand : public SearchCommand {
    void declare(Parser& parser) override {
        parser.examples =
            R"(  wingbeat sensitivity analysis.nc --run './model {in} {out}' --of t --norm energy \
      --region lat=45:55,lon=0:20,lev=850:850 --amplitude 0.3 --output gradient.nc --plot map.png)";
        SearchCommand::declare(parser);
        parser.drop("--count");
        parser.drop("--target");
        parser.find("--region")->help = "Where the quantity lies, as in lat=45:55,lon=0:20";
        const char* quantity = "The mean of a variable, or the sum with these weights";
        parser.text("--of", of_, "NAME|FILE", quantity).required();
        parser.path("-o,--output", output_, "For the quantity's gradient: .npy, .nc or .txt")
            .required();
        parser.path("--worst", worst_, "For the perturbation that raises it most").common();
        parser.path("--plot", plot_, "Draw that perturbation: .png, .svg or .pdf").common();
    }

    void prepare(Job& job) override {
        const bool is_variable = !job.state.called(of_).empty();
        const bool is_file = !is_variable && exists(file_of(of_));
        job.reads.push_back(is_file ? file_of(of_) : "");
        try {
            quantity_ = quantity_of(job.state, of_, open_per_entry(job.state, is_file ? of_ : ""),
                                    job.request, job.remarks);
        } catch (const std::invalid_argument& error) {
            const bool known = is_file || is_variable || !job.state.named();
            reject("--of {}: {}{}", of_, known ? "" : "there is no such file, and ", error.what());
        }
        job.wants_transpose = true;
        const Format* format = format_named_by(output_);
        require(format == nullptr || format->create != nullptr,
                "a gradient's units have no place in {}; write .nc or .npy", output_.string());
        job.will_write_increments({output_, worst_}, 1);
        if (!plot_.empty()) {
            check_plot(job.writes.emplace_back(plot_));
        }
    }

    Result solve(Job& job) override {
        found_ = sensitivity(job.problem, quantity_.weights, job.options);
        return found_.search;
    }

    /// NetCDF gets a fresh file, since the state's attributes would mislabel a gradient.
    void write_gradient(const StateFile& state) {
        const std::span values(found_.gradient.memptr(), found_.gradient.n_elem);
        if (!state.named() || !keeps_names(output_)) {
            state.write_increments(output_, values);
            return;
        }
        Dataset relabelled = state.data();
        for (Variable& variable : relabelled.variables) {
            variable.attributes = {
                {"long_name", fmt::format("gradient of {} with respect to {}", of_, variable.name)},
                {"units", quantity_.per_unit_of(variable)}};
        }
        StateFile(std::move(relabelled), ".nc").write_increments(output_, values);
    }

    void write(const Job& job, const Result& result) override {
        write_gradient(job.state);
        if (!worst_.empty()) {
            job.state.write_increments(worst_, {found_.worst.memptr(), found_.worst.n_elem});
        }
        if (job.json) {
            Json object = json_of(job, result);
            object.update({{"value", found_.value},
                           {"units", as_utf8(quantity_.units)},
                           {"predicted_change", found_.predicted},
                           {"measured_change", found_.measured},
                           {"opposite_change", found_.opposite}});
            print_json(object);
        } else {
            print_search(job, result);
            fmt::print("\nThe quantity in the control forecast: {:.6g} {}\n\n"
                       "  its change under          measured   predicted\n"
                       "  the worst perturbation  {:+10.4g}  {:+10.4g}\n"
                       "  the opposite one        {:+10.4g}  {:+10.4g}\n",
                       found_.value, as_utf8(quantity_.units), found_.measured, found_.predicted,
                       found_.opposite, -found_.predicted);
            print_sizes(job, result, "the worst");
            fmt::print("\nWrote {}.\n", output_.string());
        }
        if (!plot_.empty()) {
            Norm norm = job.problem.norm;
            norm.target = arma::abs(arma::sign(quantity_.weights));
            draw(plot_, before_and_after(job.state, norm, result, "The worst perturbation: ", 0));
        }
    }

    std::string of_;
    Path output_, worst_, plot_;
    Quantity quantity_;
    Sensitivity found_;
};

} // namespace

std::unique_ptr<Command> sensitivity_command() { return std::make_unique<SensitivityCommand>(); }

} // namespace wingbeat::cli
