#pragma once

// The cross sections of open water.

#include <noes/scheme/detail/boundaries/boundary.h>

namespace noes::internal
{
  struct CrossSection : BoundaryDefaults
  {
    static constexpr bool sets_level = true;

    template <typename Law>
    static constexpr bool serves = has_sections<Law>;
    static bool is_served(const Physics &physics) { return physics.features().gravity > 0.; }
    static constexpr const char *refusal =
        "a discharge or a water level needs shallow water, with the automatic viscosity or none";
  };

  /// `Discharges` shares the whole out, and leaves each point's part as the second of its data.
  template <>
  struct Boundary<BoundaryType::discharge> : CrossSection
  {
    static constexpr const char *name = "discharge";
    static constexpr DataEntries entries = {
        {{"Discharge", DataEntry::Part::number, true,
          "For a discharge, in t: the volume that enters in unit time through all of these sides; "
          "in 1D, for each unit of width."}}};

    template <typename Point>
    static auto outer(const Point &p)
    {
      return p.law.at_discharge(p.inner, p.data[1], p.n);
    }

    template <typename Point, typename State>
    static State flux(const Point &p, const State & /*f*/)
    {
      return p.law.section_flux(outer(p), p.n);
    }
  };

  template <>
  struct Boundary<BoundaryType::water_level> : CrossSection
  {
    static constexpr const char *name = "water level";
    static constexpr DataEntries entries = {
        {{"Level", DataEntry::Part::number, true,
          "For a water level: the surface's height, in x, y, t."}}};

    template <typename Point>
    static auto outer(const Point &p)
    {
      return p.law.at_level(p.inner, p.data[0], p.n);
    }

    template <typename Point, typename State>
    static State flux(const Point &p, const State & /*f*/)
    {
      return p.law.section_flux(outer(p), p.n);
    }
  };
} // namespace noes::internal
