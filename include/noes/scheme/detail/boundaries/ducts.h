#pragma once

#include <noes/scheme/detail/boundaries/boundary.h>

namespace noes::internal
{
  struct Duct : BoundaryDefaults
  {
    static constexpr bool sets_level = true;

    template <typename Law>
    static constexpr bool serves = has_ducts<Law>;
    static bool is_served(const Physics &physics) { return physics.features().has_ducts; }
    static constexpr const char *refusal =
        "a pressure outlet or inlet needs a gas: euler or navier-stokes";
  };

  template <>
  struct Boundary<BoundaryType::pressure_outlet> : Duct
  {
    static constexpr const char *name = "pressure outlet";
    static constexpr DataEntries entries = {
        {{"Pressure", DataEntry::Part::pressure, true, "For a pressure outlet, in x, y, z, t."}}};
    static constexpr bool uses_interior = true;

    template <typename Point>
    static auto outer(const Point &p)
    {
      return p.law.behind_outlet(p.continued(), p.data, p.n);
    }
  };

  template <>
  struct Boundary<BoundaryType::total_pressure_inlet> : Duct
  {
    static constexpr const char *name = "total pressure inlet";
    static constexpr DataEntries entries = {{{"Total pressure", DataEntry::Part::pressure, true,
                                              "For a total pressure inlet, in x, y, z, t."},
                                             {"Total temperature", DataEntry::Part::temperature,
                                              true, "For a total pressure inlet, in x, y, z, t."},
                                             {"Direction", DataEntry::Part::vector, false,
                                              "For a total pressure inlet: the flow's, separated "
                                              "by semicolons. Empty for the normal."}}};

    static const char *doubt(const double cosine)
    {
      return cosine >= 0. ? "Direction does not point into the domain everywhere, and lets no gas "
                            "in where it does not."
                          : nullptr;
    }

    template <typename Point>
    static auto outer(const Point &p)
    {
      return p.law.behind_inlet(p.inner, p.data, p.n);
    }

    /// The inlet gives the flow's direction, not its speed. As the direction grazes it, the outer
    /// speed amplifies the inner normal velocity, and a stress towards that would feed itself. So
    /// there diffusion keeps the inner speed, and has no stress along the flow.
    template <typename Point, typename State>
    static State edge(const Point &p, State outer)
    {
      constexpr int dim = Point::Law::dim;
      const auto along = oblique_direction(p);
      Lanes excess = 0.;
      for (int d = 0; d < dim; ++d)
        excess += along[d] * (p.inner[1 + d] / p.inner[0] - outer[1 + d] / outer[0]);
      for (int d = 0; d < dim; ++d)
      {
        outer[dim + 1] += excess * along[d] * (outer[1 + d] + 0.5 * outer[0] * excess * along[d]);
        outer[1 + d] += outer[0] * excess * along[d];
      }
      return outer;
    }

    template <typename Point, typename State>
    static State diffusive_flux(const Point &p, State sigma_n)
    {
      constexpr int dim = Point::Law::dim;
      const auto along = oblique_direction(p);
      Lanes stress = 0.;
      for (int d = 0; d < dim; ++d)
        stress += along[d] * sigma_n[1 + d];
      for (int d = 0; d < dim; ++d)
      {
        sigma_n[1 + d] -= stress * along[d];
        sigma_n[dim + 1] -= stress * along[d] * p.inner[1 + d] / p.inner[0];
      }
      return sigma_n;
    }

    /// The given direction, as long as the sine of its angle with the normal.
    template <typename Point>
    static auto oblique_direction(const Point &p)
    {
      auto direction = p.n;
      std::copy_n(p.data.begin() + 1, direction.size(), direction.begin());
      const Lanes zero = 0., squared = dot(direction, direction);
      const Lanes factor = sqrt(positive_part(squared - square(dot(direction, p.n)))) / squared;
      for (Lanes &component : direction)
        component = if_less(zero, squared, factor * component, zero);
      return direction;
    }
  };
} // namespace noes::internal
