#pragma once

#include "entries.h"

#include <noes/laws/mhd.h>

namespace noes::internal
{
  template <int dim>
  class MHDEquation : public EquationWithLaw<MHD<dim>>
  {
  public:
    void add_parameters(dealii::ParameterHandler &prm) override
    {
      prm.add_parameter("Gamma", gamma, "The ratio of specific heats, above 1.");
    }

    void prepare(const EquationContext &context) override
    {
      this->set_law(MHD<dim>(entry_above(1., "Gamma", gamma, context)));
    }

  private:
    std::string gamma = "5/3";
  };
} // namespace noes::internal
