# Defines noes::deal.II. The target that deal.II 9.4 exports carries neither headers nor flags.
find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT DEAL_II_WITH_MPI OR NOT DEAL_II_WITH_P4EST OR NOT DEAL_II_WITH_TRILINOS)
  message(FATAL_ERROR "noes needs a deal.II built with MPI, p4est and Trilinos.")
endif()

if(NOT TARGET noes::deal.II)
  if(NOES_DEAL_II_DEBUG)
    set(noes_flavour DEBUG)
  else()
    set(noes_flavour RELEASE)
  endif()
  set(noes_libraries ${DEAL_II_LIBRARIES_${noes_flavour}})
  list(REMOVE_DUPLICATES noes_libraries)
  add_library(noes::deal.II INTERFACE IMPORTED GLOBAL)
  target_include_directories(noes::deal.II SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
  target_compile_definitions(noes::deal.II INTERFACE
    ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${noes_flavour}})
  target_link_libraries(noes::deal.II INTERFACE -Wl,--as-needed ${noes_libraries})
  # The default linker takes half a minute over deal.II's libraries, so use the one that it asks for.
  string(REGEX MATCH "-fuse-ld=[a-z]+" noes_linker "${DEAL_II_LINKER_FLAGS}")
  target_link_options(noes::deal.II INTERFACE ${noes_linker})
endif()
