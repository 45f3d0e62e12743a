#include "wingbeat/methods/learned/records.hpp"

namespace wingbeat::internal {
namespace {

template <class T>
void regrid(std::vector<Stored<T>>& times, const Regridding& regridding, Store& store) {
    for (Stored<T>& values : times) {
        if (values && !regridding.is_identity()) {
            values = store.put(arma::conv_to<arma::Mat<T>>::from(
                regridding.down(arma::conv_to<arma::vec>::from(*values()))));
        }
    }
}

template <class T> void thin(std::vector<Stored<T>>& times, std::size_t stride) {
    for (std::size_t time = 0; time < times.size(); time += stride) {
        times[time / stride] = times[time];
    }
    times.resize((times.size() - 1) / stride + 1);
}

} // namespace

arma::uchar_vec present_in(const arma::vec& weights, const arma::mat& now, const arma::mat& later) {
    return arma::all(weights > 0)
               ? arma::uchar_vec()
               : arma::conv_to<arma::uchar_vec>::from(weights > 0 || now != later);
}

Regridding Records::coarser(double factor, std::size_t shortest) const {
    return {grid, factor, shortest, present_in(weights, *control[1](), *control.back()())};
}

Records Records::on(const Regridding& regridding, Store& store) const {
    Records result{regridding.grid, regridding.weights(weights), control, members};
    regrid(result.control, regridding, store);
    for (Member& member : result.members) {
        regrid(member.increments, regridding, store);
    }
    return result;
}

Records Records::thinned(std::size_t stride) const {
    Records result = *this;
    thin(result.control, stride);
    for (Member& member : result.members) {
        thin(member.increments, stride);
    }
    return result;
}

} // namespace wingbeat::internal
