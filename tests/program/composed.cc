// A plugin whose law knows nothing of gravity or viscosity, and gets them by naming them.

#include <noes/app/plugin.h>
#include <noes/laws/gravity.h>
#include <noes/laws/viscosity.h>

// The tutorial's law as it is, without its own plugin.
#pragma push_macro("NOES_PLUGIN")
#undef NOES_PLUGIN
#define NOES_PLUGIN(...)
#include "../../doc/tutorials/isothermal/isothermal.cc" // NOLINT(bugprone-suspicious-include)
#pragma pop_macro("NOES_PLUGIN")

template <int dim>
using Column = noes::Composed<Isothermal<dim>, noes::Gravity, noes::Viscosity>;

NOES_PLUGIN("column", Column, 1)
