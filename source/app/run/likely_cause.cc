#include <noes/app/detail/likely_cause.h>
#include <noes/base/detail/text.h>
#include <noes/scheme/stepper.h>

namespace noes::internal
{
  template <int dim>
  std::string likely_cause(const Problem<dim> &problem)
  {
    const SchemeSettings &scheme = problem.scheme;
    if (const double stable = Stepper(scheme).cfl(scheme.degree);
        scheme.cfl > stable || (scheme.cfl > 0. && scheme.cfl < 1e-3 * stable))
      return " The likely cause is Scheme/CFL: " + to_text(stable, 3) +
             " is stable, and 0 takes that.";
    if (problem.equation->needs_data_range())
      return " The solution has likely left the range that the law was prepared for: give a "
             "wider Equation/Range.";
    if (problem.source)
      return " The likely cause is Source/Expression: check that it can't drain a quantity that "
             "must stay positive, and that it stays bounded.";
    if (scheme.viscosity != Viscosity::automatic || !scheme.jump_term || !scheme.entropy_term)
      return " The likely cause is too little viscosity: leave Scheme/Viscosity and its two "
             "terms at their defaults.";
    const bool is_viscous = problem.equation->physics().features().has_diffusion;
    return std::string(" No setting explains that. It can come from ") +
           (is_viscous ? "a Dynamic viscosity that is not defined at some temperature, from "
                       : "") +
           "data that ask for a vacuum or mix units, or from a fault in noes.";
  }

  template std::string likely_cause(const Problem<1> &);
  template std::string likely_cause(const Problem<2> &);
  template std::string likely_cause(const Problem<3> &);
} // namespace noes::internal
