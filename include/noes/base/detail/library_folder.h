#pragma once

#include <filesystem>

namespace noes::internal
{
  /// Where the core lies, and the modules that it loads.
  std::filesystem::path library_folder();
} // namespace noes::internal
