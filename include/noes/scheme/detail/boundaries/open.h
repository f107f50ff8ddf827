#pragma once

// The open boundaries that every law has.

#include <noes/scheme/detail/boundaries/boundary.h>

namespace noes::internal
{
  template <>
  struct Boundary<BoundaryType::state> : BoundaryDefaults
  {
    static constexpr const char *name = "state";
    static constexpr bool takes_state = true, sets_level = true;

    template <typename Point>
    static auto outer(const Point &p)
    {
      return p.given();
    }
  };

  template <>
  struct Boundary<BoundaryType::outflow> : BoundaryDefaults
  {
    static constexpr const char *name = "outflow";
    static constexpr bool uses_interior = true;

    template <typename Point>
    static auto outer(const Point &p)
    {
      return p.continued();
    }
  };

  template <>
  struct Boundary<BoundaryType::far_field> : Boundary<BoundaryType::state>
  {
    static constexpr const char *name = "far field";

    template <typename Point>
    static auto outer(const Point &p)
    {
      return p.law.far_field(p.inner, p.given(), p.n);
    }
  };
} // namespace noes::internal
