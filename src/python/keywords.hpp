// Python's keywords are the command's options.
#pragma once

#include "fields/companions.hpp"
#include "python/arrays.hpp"

namespace wingbeat::python {

class Keywords {
  public:
    explicit Keywords(py::dict given) : given_(std::move(given)) {}

    /// None if it is absent.
    py::object operator[](const char* name) const { return given_.attr("get")(name); }

    template <class Value>
    [[nodiscard]] Value get(const char* name, const Value& absent = {}) const {
        try {
            return (*this)[name].is_none() ? absent : (*this)[name].cast<Value>();
        } catch (const py::cast_error&) {
            throw py::type_error(py::str("{} cannot be {!r}").format(name, (*this)[name]));
        }
    }

    /// None is 0, which the library reads as its default.
    [[nodiscard]] std::size_t whole(const char* name, int least = 1) const {
        const py::object given = (*this)[name];
        internal::require(
            given.is_none() || (given >= py::int_(least) && given <= py::int_(SIZE_MAX)),
            "{} must be a whole number from {}, not {}", name, least, std::string(py::str(given)));
        return get<std::size_t>(name);
    }

    [[nodiscard]] arma::vec vector(const char* name) const {
        return (*this)[name].is_none() ? arma::vec() : vector_of((*this)[name]);
    }

    [[nodiscard]] arma::mat columns(const char* name) const {
        return (*this)[name].is_none() ? arma::mat() : columns_of((*this)[name]);
    }

    [[nodiscard]] fields::PerEntry per_entry(const char* name) const {
        const auto [sources, variable] = get<std::pair<fields::Sources, std::string>>(name);
        return {sources, variable};
    }

  private:
    py::dict given_;
};

/// A message with `perturb_region` for --perturb-region.
inline std::string in_keywords(std::string text) {
    for (std::size_t at = 0; (at = text.find("--", at)) != std::string::npos; ++at) {
        const std::size_t end = text.find_first_not_of("abcdefghijklmnopqrstuvwxyz-", at);
        std::string name = text.substr(at + 2, end - at - 2);
        std::ranges::replace(name, '-', '_');
        if (!name.empty() && (at == 0 || text[at - 1] == ' ' || text[at - 1] == '(')) {
            name = name == "min" ? "lower" : name == "max" ? "upper" : name;
            text.replace(at, end - at, '`' + name + '`');
        }
    }
    return text;
}

} // namespace wingbeat::python
