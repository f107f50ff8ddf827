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
  };
} // namespace noes::internal
