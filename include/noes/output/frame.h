#pragma once

#include <noes/output/settings.h>
#include <noes/output/solution_view.h>

#include <filesystem>
#include <string>

namespace noes
{
  /// Writes `stem`.pvtu and its pieces `stem`.N.vtu into `folder`, which must exist: high-order
  /// cells with the primitive variables, both viscosities and a schlieren field, and with their
  /// levels, ranks and error indicators. Collective.
  template <int dim>
  void write_frame(const std::filesystem::path &folder, const std::string &stem,
                   const SolutionView<dim> &solution,
                   const std::vector<OutputField<dim>> &fields = {});

  namespace internal
  {
    /// Throws an InputError unless each has one function, and a name that is new to the frames.
    template <int dim>
    void check_output_fields(const Physics &physics, const std::vector<OutputField<dim>> &fields);
  } // namespace internal
} // namespace noes
