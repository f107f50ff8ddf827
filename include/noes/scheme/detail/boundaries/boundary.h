#pragma once

#include <noes/laws/physics.h>

namespace noes
{
  enum class BoundaryType
  {
    state,     ///< the outer state is given
    outflow,   ///< the solution continues unchanged across the boundary
    wall,      ///< slip wall
    far_field, ///< the given state supplies the incoming characteristics only

    // For a gas. These take data in place of a state: a temperature, a vector and a pressure.
    no_slip,              ///< the wall's temperature, zero if it is adiabatic, and its velocity
    pressure_outlet,      ///< only the pressure counts
    total_pressure_inlet, ///< the totals, and the direction; zero is along the normal

    // For open water. The first number of the data counts.
    discharge,  ///< the volume that enters in unit time through all points of the condition
    water_level ///< the surface's height
  };
} // namespace noes

namespace noes::internal
{
  /// An entry of a Boundary section, which gives a part of the data.
  struct DataEntry
  {
    enum class Part
    {
      temperature,
      vector,
      pressure,
      number ///< the first, of any sign
    };

    const char *name = nullptr; ///< null where there is none
    Part part = Part::pressure;
    bool is_needed = false;
    const char *help = "";
  };
  using DataEntries = std::array<DataEntry, 3>;

  /// Each type of boundary is a class Boundary<type> in this folder, which replaces some of these
  /// defaults. It must have a `name`, and `outer(p)`: the state behind the BoundaryPoint p.
  template <BoundaryType type>
  struct Boundary;

  struct BoundaryDefaults
  {
    static constexpr bool takes_state =
        false; ///< from the entry State; or else the data of `entries`
    static constexpr DataEntries entries = {};
    static constexpr bool sets_level =
        false; ///< whether it could restore the totals of a steady run
    static constexpr bool uses_interior = false; ///< whether `outer` calls `p.continued()`

    /// Which laws can have it, at compile time and at run time, and what to tell the others.
    template <typename Law>
    static constexpr bool serves = true;
    static bool is_served(const Physics & /*physics*/) { return true; }
    static constexpr const char *refusal = "";

    /// A note on the data's vector, from its cosine with the outward normal; null for none.
    static const char *doubt(double /*cosine*/) { return nullptr; }

    /// The numerical flux, from that against the outer state.
    template <typename Point, typename State>
    static State flux(const Point & /*p*/, const State &f)
    {
      return f;
    }

    /// Diffusion finds the boundary at `reach` of the way from the inner state to this one.
    template <typename Point, typename State>
    static State edge(const Point & /*p*/, const State &outer)
    {
      return outer;
    }
    static constexpr double reach = 1.;

    /// What passes of the diffusive flux.
    template <typename Point, typename State>
    static State diffusive_flux(const Point & /*p*/, const State &sigma_n)
    {
      return sigma_n;
    }
  };
} // namespace noes::internal
