# For files that instantiate the kernels. These are vector code already; they need their loops
# unrolled, and their small arrays of vectors kept in registers.
set(NOES_KERNEL_OPTIONS
  $<$<NOT:$<CONFIG:Debug>>:-O3> -fno-tree-vectorize -fvisibility-inlines-hidden
  $<$<CXX_COMPILER_ID:GNU>:--param=sra-max-scalarization-size-Ospeed=2048>
  CACHE INTERNAL "")

# noes_add_plugin(NAME SOURCE...) builds a law into libNAME.so, for Equation/Plugin.
function(noes_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE noes::noes)
  target_compile_options(${name} PRIVATE ${NOES_KERNEL_OPTIONS})
  # A function that is declared but not defined shows when linking, not when loading.
  target_link_options(${name} PRIVATE $<$<NOT:$<PLATFORM_ID:Darwin>>:LINKER:--no-undefined>)
endfunction()
