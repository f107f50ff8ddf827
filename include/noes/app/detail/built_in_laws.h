#pragma once

// The built-in laws, and the shared libraries that hold them.

#include <filesystem>
#include <string>
#include <vector>

namespace noes
{
  class ParameterFile;
}

namespace noes::internal
{
  struct BuiltInLaw
  {
    std::string name; ///< a variant has its law's, and then /TERM for each term
    int dim;
    std::string target; ///< of the build, and the library's name; empty if none comes with noes

    /// In C++: the law, the template of its Equation and that one's header, and the law's headers.
    std::string type, equation, equation_header;
    std::vector<std::string> headers;

    std::string code = ""; ///< of a typed system, in the place of all headers
  };

  const std::vector<BuiltInLaw> &built_in_laws();

  /// Null if there is none.
  const BuiltInLaw *find_built_in(const std::string &name, int dim);

  /// The name of the variant of `law` that a file's entries need, which may be the law's own.
  std::string variant_for(const ParameterFile &file, const std::string &law);

  /// A library with a law's Equation, or with its kernels of one degree. It lies beside the core's
  /// library if it comes with noes, and else in the cache.
  struct LawModule
  {
    BuiltInLaw law;
    unsigned int degree = 0; ///< zero for the Equation

    std::string description() const;

    /// Empty if this build has none for it.
    std::string target() const;

    /// Empty if it is not built.
    std::filesystem::path find() const;

    /// A new Equation<dim>, or the function that makes the kernels. Throws an InputError that names
    /// the command if it is not built.
    void *load() const;
  };

  /// What a case will load; nothing for a plugin or a registered law.
  std::vector<LawModule> modules_of(const ParameterFile &file);
} // namespace noes::internal
