#pragma once

// A plugin carries a label in plain text that says what it was built for. The loader
// reads it from the file, because merely loading a mismatched library can crash. Every version
// must keep this layout, in order to tell its users about the plugins of any other.

#include <noes/app/headers_digest.h>
#include <noes/base/config.h>

#include <string>

#define NOES_TEXT_OF(...) #__VA_ARGS__
#define NOES_EXPANDED_TEXT_OF(...) NOES_TEXT_OF(__VA_ARGS__)

#ifdef DEBUG
#define NOES_BUILD_TYPE "Debug"
#else
#define NOES_BUILD_TYPE "Release"
#endif

#define NOES_PLUGIN_VERSION NOES_VERSION "+" NOES_HEADERS_DIGEST
#define NOES_PLUGIN_MARK "noes plugin label|"
#define NOES_PLUGIN_LABEL(name, ...)                                                               \
  NOES_PLUGIN_MARK NOES_PLUGIN_VERSION                                                             \
      "|" NOES_EXPANDED_TEXT_OF(NOES_LANES) "|" NOES_BUILD_TYPE                                    \
                                            "|" NOES_EXPANDED_TEXT_OF(__VA_ARGS__) "|" name

namespace noes::internal
{
  /// The loader of ELF systems crashes on a library that is cut short.
  bool is_whole_library(const std::string &bytes);

  /// A new Equation<dim> from the plugin at `path`, which then stays loaded.
  void *load_equation(const std::string &path, const std::string &name, int dim);
} // namespace noes::internal
