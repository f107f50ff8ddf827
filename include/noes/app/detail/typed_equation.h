#pragma once

// A system that is typed into the parameter file. Only its kernels are compiled.

#include <noes/app/detail/built_in_laws.h>
#include <noes/app/registry.h>

namespace noes::internal
{
  constexpr const char *name_of_typed_law = "system";

  template <int dim>
  std::unique_ptr<Equation<dim>> make_typed_equation();

  /// Of a file with `Name = system`. Throws an InputError that names the entry.
  BuiltInLaw typed_law_of(const ParameterFile &file);

  /// Writes NAME.cc and CMakeLists.txt into a new folder.
  void save_plugin(const ParameterFile &file, const std::string &name,
                   const std::filesystem::path &folder);
} // namespace noes::internal
