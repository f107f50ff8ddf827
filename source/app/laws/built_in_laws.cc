#include <noes/app/detail/built_in_laws.h>
#include <noes/base/detail/text.h>
#include <noes/base/errors.h>

#include <dlfcn.h>

namespace noes::internal
{
  const std::vector<BuiltInLaw> &built_in_laws()
  {
    static const std::vector<BuiltInLaw> laws = {
#include <built_in/laws.inc>
    };
    return laws;
  }

  void *BuiltInLaw::new_equation() const
  {
    static const char within_the_core = 0;
    Dl_info core = {};
    dladdr(&within_the_core, &core);
    const std::filesystem::path path = std::filesystem::path(core.dli_fname)
                                           .replace_filename("lib" + target + NOES_LIBRARY_SUFFIX);

    void *library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
    void *symbol = library != nullptr ? dlsym(library, target.c_str()) : nullptr;
    if (symbol == nullptr)
      throw InputError("Equation/Name: the law " + quote(name) + " is not built for " +
                       std::to_string(dim) + "D (" + dlerror() +
                       "). Start the case with ./run, or build the target " + target);
    return reinterpret_cast<void *(*)()>(symbol)();
  }
} // namespace noes::internal
