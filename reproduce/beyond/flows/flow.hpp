// Small flows that the library knows nothing of, to try `learned` on. All have the form
//
//     x' = forcing + linear(x) + gather(left(x) * right(x)),        * entry by entry,
//
// so one time step and one adjoint serve them all.
#pragma once

#include "wingbeat/wingbeat.hpp"

namespace wingbeat::reproduce {

/// A linear map with its transpose. The default is the identity.
struct Linear {
    Linear() = default;
    Linear(StateFunction forward, StateFunction back)
        : apply(std::move(forward)), transposed(std::move(back)) {}
    explicit Linear(const arma::sp_mat& matrix);
    explicit Linear(const arma::mat& matrix);

    StateFunction apply = [](const arma::vec& x) { return x; };
    StateFunction transposed = apply;
};

/// First `inner`, then `outer`.
Linear operator*(const Linear& outer, const Linear& inner);

struct Flow {
    std::size_t records = 0;

    Linear into{}; ///< From the state to x, and back.
    Linear out{};
    Linear linear{};
    Linear left{};
    Linear right{};
    Linear gather{};
    Linear constrain{}; ///< Acts on the whole tendency.
    Linear damp{};      ///< Acts after each step.
    arma::vec forcing{};

    double step = 0;
    std::size_t steps_per_record = 0;

    arma::vec first_state{};
    std::size_t spin_up = 0; ///< In windows.
    arma::vec weights{};
    Grid grid{};

    /// One column per record.
    [[nodiscard]] arma::mat forecast(const arma::vec& state) const;
    [[nodiscard]] arma::vec after(arma::vec state, std::size_t windows) const;

    /// With records and the exact adjoint. The flow must outlive it.
    [[nodiscard]] Problem problem(const arma::vec& state) const;
};

Flow kuramoto_sivashinsky();

/// What the state of a quasi-geostrophic flow holds. The norm is the enstrophy or the energy.
enum class Variables { vorticity, velocity };
Flow turbulence(Variables variables);
Flow fine_turbulence();
Flow two_layer_turbulence();

Flow vorticity_on_a_sphere();
Flow rigid_lid_basin();
Flow ocean_with_levels(std::size_t days);
Flow tracer_on_a_mesh();

} // namespace wingbeat::reproduce
