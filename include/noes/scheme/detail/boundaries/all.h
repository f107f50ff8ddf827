#pragma once

// Every type of boundary. A further one takes the next number, as in Boundary<BoundaryType{9}>.

#include <noes/scheme/detail/boundaries/ducts.h>
#include <noes/scheme/detail/boundaries/open.h>
#include <noes/scheme/detail/boundaries/sections.h>
#include <noes/scheme/detail/boundaries/walls.h>

namespace noes::internal
{
  template <int number, typename = void>
  constexpr bool is_boundary_type = false;
  template <int number>
  constexpr bool
      is_boundary_type<number, std::void_t<decltype(sizeof(Boundary<BoundaryType{number}>))>> =
          true;

  /// Calls `visit(type, Boundary<type>())` for each type.
  template <int number = 0, typename Visit>
  constexpr void for_each_boundary_type([[maybe_unused]] const Visit &visit)
  {
    if constexpr (is_boundary_type<number>)
    {
      visit(BoundaryType{number}, Boundary<BoundaryType{number}>());
      for_each_boundary_type<number + 1>(visit);
    }
  }

  /// `ask(Boundary<type>())`, for a type that is only known at run time.
  template <typename Ask>
  constexpr auto of_boundary(const BoundaryType type, const Ask &ask)
  {
    decltype(ask(Boundary<BoundaryType::state>())) answer = {};
    for_each_boundary_type(
        [&](const BoundaryType own, const auto boundary)
        {
          if (own == type)
            answer = ask(boundary);
        });
    return answer;
  }

  /// Why a law can't have a boundary of this type; empty if it can.
  inline std::string lack_of(const BoundaryType type, const Physics &physics)
  {
    return of_boundary(type,
                       [&](auto boundary) {
                         return std::string(boundary.is_served(physics) ? "" : boundary.refusal);
                       });
  }
} // namespace noes::internal

namespace noes
{
  constexpr bool takes_state(const BoundaryType type)
  {
    return internal::of_boundary(type, [](auto boundary) { return boundary.takes_state; });
  }

  constexpr bool is_wall(const BoundaryType type)
  {
    return type == BoundaryType::wall || type == BoundaryType::no_slip;
  }

  constexpr bool takes_data(const BoundaryType type)
  {
    return internal::of_boundary(type,
                                 [](auto boundary) { return boundary.entries[0].name != nullptr; });
  }
} // namespace noes
