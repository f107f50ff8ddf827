# For files that instantiate the kernels. These are vector code already; they need their loops
# unrolled, and their small arrays of vectors kept in registers and copied through them.
set(NOES_KERNEL_OPTIONS
  $<$<NOT:$<CONFIG:Debug>>:-O3> -fno-tree-vectorize -fvisibility-inlines-hidden
  $<$<CXX_COMPILER_ID:GNU>:--param=sra-max-scalarization-size-Ospeed=2048>
  $<$<CXX_COMPILER_ID:GNU>:-fno-tree-loop-distribute-patterns>
  CACHE INTERNAL "")

# noes_add_plugin(NAME SOURCE...) builds a law into libNAME.so, for Equation/Plugin.
function(noes_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE noes::noes)
  target_compile_options(${name} PRIVATE ${NOES_KERNEL_OPTIONS})
  # A function that is declared but not defined shows when linking, not when loading.
  target_link_options(${name} PRIVATE $<$<NOT:$<PLATFORM_ID:Darwin>>:LINKER:--no-undefined>)
endfunction()

# For a built-in law's kernels of a degree, or with 0 for the rest of it. The high degrees are
# rarely used, and would take the longest to optimize in full.
function(noes_optimize_module target degree)
  if(degree GREATER 0 AND degree LESS 5)
    target_compile_options(${target} PRIVATE ${NOES_KERNEL_OPTIONS})
  else()
    target_compile_options(${target} PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
  endif()
endfunction()

# What `noes build` makes of its law.cc.
function(noes_add_cached_law degree)
  add_library(law MODULE law.cc)
  set_target_properties(law PROPERTIES PREFIX "" SUFFIX .so SKIP_BUILD_RPATH ON CXX_EXTENSIONS OFF)
  target_link_libraries(law PRIVATE noes::noes_core)
  noes_optimize_module(law ${degree})
endfunction()
