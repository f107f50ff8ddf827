#pragma once

// Modules that do not come with noes are compiled against its CMake package, and kept under a hash
// of their source, the headers and the flags.

#include <noes/app/detail/built_in_laws.h>

namespace noes::internal
{
  /// Empty if it is not there.
  std::filesystem::path find_in_cache(const LawModule &module);

  /// Other processes may do the same at once. Throws an InputError that says what is missing.
  void build_into_cache(const LawModule &module);
} // namespace noes::internal
