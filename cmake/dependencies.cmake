# Finds deal.II, checks its features, and defines noes::deal.II. What CMake must know of deal.II's
# versions is here; what C++ must know is in noes/base/detail/deal_ii_versions.h.
find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})

foreach(feature MPI P4EST TRILINOS LAPACK MUPARSER)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} lacks ${feature}, which noes needs. "
      "Rebuild deal.II with -DDEAL_II_WITH_${feature}=ON, or name another in -DDEAL_II_DIR.")
  endif()
endforeach()
if(NOT DEAL_II_TRILINOS_WITH_SACADO)
  message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} lacks Sacado, which noes needs. "
    "Rebuild Trilinos with -DTrilinos_ENABLE_Sacado=ON, and then deal.II.")
endif()

if(NOT TARGET noes::deal.II)
  if(NOES_DEAL_II_DEBUG)
    set(noes_flavour DEBUG)
  else()
    set(noes_flavour RELEASE)
  endif()
  if(NOT DEAL_II_TARGET_${noes_flavour})
    message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} has no ${noes_flavour} library. "
      "Choose the other CMAKE_BUILD_TYPE, or rebuild deal.II as DebugRelease.")
  endif()

  add_library(noes::deal.II INTERFACE IMPORTED GLOBAL)
  if(NOT APPLE)
    target_link_libraries(noes::deal.II INTERFACE -Wl,--as-needed)
  endif()
  if(DEAL_II_PACKAGE_VERSION VERSION_LESS 9.5)
    # The target of 9.4 carries neither headers nor macros.
    set(noes_libraries ${DEAL_II_LIBRARIES_${noes_flavour}})
    list(REMOVE_DUPLICATES noes_libraries)
    target_include_directories(noes::deal.II SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
    target_compile_definitions(noes::deal.II INTERFACE
      ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${noes_flavour}})
    target_link_libraries(noes::deal.II INTERFACE ${noes_libraries})
  else()
    target_link_libraries(noes::deal.II INTERFACE ${DEAL_II_TARGET_${noes_flavour}})
  endif()

  # Of deal.II's flags, those that its headers depend on: the instruction set, the language and
  # the threads. Its warnings and optimizations are not ours.
  separate_arguments(noes_flags UNIX_COMMAND
    "${DEAL_II_CXX_FLAGS} ${DEAL_II_CXX_FLAGS_${noes_flavour}}")
  list(FILTER noes_flags INCLUDE REGEX "^-(m|x[A-Z]|D[^_]|D_GLIBCXX|std=.*\\+\\+2|stdlib=|pthread|fopenmp)")
  target_compile_options(noes::deal.II INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:${noes_flags}>")

  # The default linker takes half a minute over deal.II's libraries, for each of ours. deal.II may
  # ask for a faster one that is not installed, or for none.
  string(REGEX MATCH "-fuse-ld=[a-z]+" noes_asked_linker "${DEAL_II_LINKER_FLAGS}")
  include(CheckLinkerFlag)
  foreach(noes_linker ${noes_asked_linker} -fuse-ld=mold -fuse-ld=lld -fuse-ld=gold)
    string(REPLACE "-fuse-ld=" NOES_HAS_LINKER_ noes_has_linker ${noes_linker})
    check_linker_flag(CXX ${noes_linker} ${noes_has_linker})
    if(${noes_has_linker})
      target_link_options(noes::deal.II INTERFACE ${noes_linker})
      break()
    endif()
  endforeach()
endif()
