#include <noes/base/detail/library_folder.h>

#include <dlfcn.h>

namespace noes::internal
{
  std::filesystem::path library_folder()
  {
    static const std::filesystem::path folder = []
    {
      Dl_info core = {};
      dladdr(&folder, &core);
      return std::filesystem::weakly_canonical(core.dli_fname).parent_path();
    }();
    return folder;
  }
} // namespace noes::internal
