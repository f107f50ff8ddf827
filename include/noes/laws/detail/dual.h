#pragma once

// The number type with which a law's functions are differentiated.

#include <noes/base/vector_functions.h>

#include <Sacado_Fad_Exp_SFad.hpp>

// These use macros of the header above.
#include <Sacado_Fad_Exp_GeneralFadTraits.hpp>
#include <Sacado_Fad_Exp_Ops.hpp>

// Sacado is read before deal.II declares these functions for lanes, so it can only find them in
// the namespace of their argument.
namespace dealii
{
  using std::cos;
  using std::exp;
  using std::log;
  using std::sin;
  using std::sqrt;
} // namespace dealii

namespace noes::internal::ad
{
  template <typename Value, int n>
  using Fad = Sacado::Fad::Exp::SFad<Value, n>;

  template <typename T>
  constexpr bool is_fad = Sacado::IsADType<T>::value;

  /// The double, or the lanes, under all derivatives.
  template <typename T>
  NOES_INLINE const auto &plain_value(const T &x)
  {
    if constexpr (is_fad<T>)
      return plain_value(x.val());
    else
      return x;
  }

  /// `if_less` for a value and its derivatives. Sacado's own choices branch, which lanes can't.
  template <typename Plain, typename T>
  NOES_INLINE T choose(const Plain &a, const Plain &b, T then, const T &otherwise)
  {
    if constexpr (is_fad<T>)
    {
      then.val() = choose(a, b, then.val(), otherwise.val());
      for (int i = 0; i < then.size(); ++i)
        then.fastAccessDx(i) = choose(a, b, then.fastAccessDx(i), otherwise.fastAccessDx(i));
      return then;
    }
    else
      return noes::if_less(a, b, then, otherwise);
  }

  /// x^p. Sacado's branches too.
  template <typename T>
  NOES_INLINE T power(T x, const double p)
  {
    if constexpr (is_fad<T>)
    {
      using Plain = typename T::scalar_type;
      const typename T::value_type slope = Plain(p) * power(x.val(), p == 0. ? 0. : p - 1.);
      x.val() = power(x.val(), p);
      for (int i = 0; i < x.size(); ++i)
        x.fastAccessDx(i) *= slope;
      return x;
    }
    else
      return noes::pow(x, p);
  }

  /// A Sacado number whose every operation gives the same type again. Sacado's own operators give
  /// unevaluated expressions, which `auto`, `max(a * b, c)` and `dot` can't take.
  template <typename FadType>
  struct Dual
  {
    using Plain = typename FadType::scalar_type;

    FadType fad;

    Dual() = default;
    Dual(const double constant) : fad(Plain(constant)) {}

    template <typename Expression>
    static NOES_INLINE Dual of(const Expression &expression)
    {
      Dual result;
      result.fad = expression;
      return result;
    }

    friend Dual operator+(const Dual &a) { return a; }
    friend Dual operator-(const Dual &a) { return of(-a.fad); }

    friend Dual operator+(const Dual &a, const Dual &b) { return of(a.fad + b.fad); }
    friend Dual operator-(const Dual &a, const Dual &b) { return of(a.fad - b.fad); }
    friend Dual operator*(const Dual &a, const Dual &b) { return of(a.fad * b.fad); }
    friend Dual operator/(const Dual &a, const Dual &b) { return a * (1. / b); }

    friend Dual operator+(const Dual &a, const double b) { return of(a.fad + Plain(b)); }
    friend Dual operator-(const Dual &a, const double b) { return of(a.fad - Plain(b)); }
    friend Dual operator*(const Dual &a, const double b) { return of(a.fad * Plain(b)); }
    friend Dual operator/(const Dual &a, const double b) { return a * (1. / b); }

    friend Dual operator+(const double a, const Dual &b) { return b + a; }
    friend Dual operator-(const double a, const Dual &b) { return of(Plain(a) - b.fad); }
    friend Dual operator*(const double a, const Dual &b) { return b * a; }
    friend Dual operator/(const double a, const Dual &b) { return of(Plain(a) / b.fad); }

    template <typename Other>
    Dual &operator+=(const Other &b)
    {
      return *this = *this + b;
    }
    template <typename Other>
    Dual &operator-=(const Other &b)
    {
      return *this = *this - b;
    }
    template <typename Other>
    Dual &operator*=(const Other &b)
    {
      return *this = *this * b;
    }
    template <typename Other>
    Dual &operator/=(const Other &b)
    {
      return *this = *this / b;
    }

    friend Dual sqrt(const Dual &a) { return of(Sacado::Fad::Exp::sqrt(a.fad)); }
    friend Dual exp(const Dual &a) { return of(Sacado::Fad::Exp::exp(a.fad)); }
    friend Dual log(const Dual &a) { return of(Sacado::Fad::Exp::log(a.fad)); }
    friend Dual sin(const Dual &a) { return of(Sacado::Fad::Exp::sin(a.fad)); }
    friend Dual cos(const Dual &a) { return of(Sacado::Fad::Exp::cos(a.fad)); }
    friend Dual pow(const Dual &a, const double p) { return of(power(a.fad, p)); }
    friend Dual pow(const Dual &a, const Dual &p) { return exp(p * log(a)); }

    friend Dual if_less(const Dual &a, const Dual &b, const Dual &then, const Dual &otherwise)
    {
      return of(choose(plain_value(a.fad), plain_value(b.fad), then.fad, otherwise.fad));
    }
    friend Dual abs(const Dual &a) { return if_less(a, Dual(0.), -a, a); }
    friend Dual max(const Dual &a, const Dual &b) { return if_less(a, b, b, a); }
    friend Dual min(const Dual &a, const Dual &b) { return if_less(b, a, b, a); }
  };
} // namespace noes::internal::ad
