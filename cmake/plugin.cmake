# noes_add_plugin(NAME SOURCE...) builds a law into libNAME.so, for Equation/Plugin.
function(noes_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE noes::noes)
  # The kernels rely on -O3 to unroll their loops, so it is on unless the build is for debugging.
  target_compile_options(${name} PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3>)
  # A function that is declared but not defined shows when linking, not when loading.
  target_link_options(${name} PRIVATE LINKER:--no-undefined)
endfunction()
