#pragma once

#include <noes/scheme/detail/boundaries/boundary.h>

namespace noes::internal
{
  struct Mirror : BoundaryDefaults
  {
    template <typename Point>
    static auto outer(const Point &p)
    {
      return p.law.reflect(p.inner, p.n);
    }

    template <typename Point, typename State>
    static State flux(const Point &p, const State &f)
    {
      if constexpr (has_wall_flux<typename Point::Law>)
        return p.law.wall_flux(p.inner, p.data, p.n, f);
      return f;
    }
  };

  template <>
  struct Boundary<BoundaryType::wall> : Mirror
  {
    static constexpr const char *name = "wall";
    static bool is_served(const Physics &physics) { return physics.has_walls(); }
    static constexpr const char *refusal = "this law has no velocity that a wall could reflect";
    static constexpr double reach = 0.5;

    /// Only the normal stress.
    template <typename Point, typename State>
    static State diffusive_flux(const Point &p, const State &sigma_n)
    {
      State passing = difference(sigma_n, p.law.reflect(sigma_n, p.n));
      for (Lanes &component : passing)
        component *= 0.5;
      return passing;
    }
  };

  template <>
  struct Boundary<BoundaryType::no_slip> : Mirror
  {
    static constexpr const char *name = "no slip";
    static constexpr DataEntries entries = {
        {{"Velocity", DataEntry::Part::vector, false,
          "For no slip: the wall's own, along itself, in x, y, z, t and separated by semicolons. "
          "Empty for a wall at rest."},
         {"Temperature", DataEntry::Part::temperature, false,
          "For no slip: the wall's, in x, y, z, t. Empty for an adiabatic wall."}}};

    template <typename Law>
    static constexpr bool serves = has_no_slip_walls<Law>;
    static bool is_served(const Physics &physics) { return physics.features().has_no_slip_walls; }
    static constexpr const char *refusal =
        "a no-slip wall needs a law with viscosity, such as navier-stokes";

    /// Facets turn a curved wall's normal by a few degrees, and this allows for 15.
    static const char *doubt(const double cosine)
    {
      return std::abs(cosine) > 0.25 ? "Velocity points through the wall, but no gas passes a wall."
                                     : nullptr;
    }

    template <typename Point, typename State>
    static State edge(const Point &p, const State & /*outer*/)
    {
      return p.law.at_no_slip_wall(p.inner, p.data);
    }

    template <typename Point, typename State>
    static State diffusive_flux(const Point &p, State sigma_n)
    {
      p.law.insulate(p.data, sigma_n);
      return sigma_n;
    }
  };
} // namespace noes::internal
