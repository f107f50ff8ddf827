#pragma once

#include <noes/laws/physics.h>

#include <memory>

namespace noes::internal
{
  /// A law's states with tracers, which come after its components and before its fields. What is
  /// conserved is the density times a tracer's ratio. The `law` must outlive the result. Throws an
  /// InputError if it has no density.
  std::unique_ptr<Physics> with_tracers(const Physics &law, const std::vector<std::string> &names);

  /// A tracer per unit of mass; `otherwise` where there is none.
  template <typename Number>
  NOES_INLINE Number ratio_of(const Number &amount, const Number &density, const Number &otherwise)
  {
    const Number least(1e-280); // below it, the amount may have lost digits
    return if_less(least, density, amount / max(density, least), otherwise);
  }

  /// The greatest factor on deviations from `mean`, which reach from `lowest` to `highest`, that
  /// keeps them from `lower` to `upper`. It is at most 1.
  template <typename Number>
  NOES_INLINE Number factor_within(const Number &lower, const Number &upper, const Number &mean,
                                   const Number &lowest, const Number &highest)
  {
    const auto factor = [](const Number &room, const Number &reach)
    { return if_less(room, reach, room / reach, Number(1.)); };
    return min(factor(positive_part(upper - mean), highest),
               factor(positive_part(mean - lower), -lowest));
  }
} // namespace noes::internal
