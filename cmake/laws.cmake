# Each built-in law is a library of its own in each dimension, and its kernels are one for each
# degree. The core loads them by name, so a case builds and loads only what it needs.

function(noes_add_module target kind file degree source)
  set(path ${CMAKE_CURRENT_BINARY_DIR}/built_in/${target}.cc)
  file(CONFIGURE OUTPUT ${path} CONTENT "#include <noes/app/detail/equations/module.h>\n${source}\n")
  add_library(${target} ${kind} ${path})
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME ${file} EXPORT_NAME ${file} SUFFIX ${CMAKE_SHARED_LIBRARY_SUFFIX})
  noes_use_precompiled_headers(${target})
  noes_optimize_module(${target} ${degree})
  target_link_libraries(${target} PRIVATE noes_core)
  set_property(TARGET noes_core APPEND PROPERTY NOES_LAW_FILES
    ${CMAKE_SHARED_LIBRARY_PREFIX}${file}${CMAKE_SHARED_LIBRARY_SUFFIX})
endfunction()

# CLASS<dim> is in noes/laws/HEADER.h, and the template EQUATION in app/detail/equations/FAMILY.h.
# The target noes_HEADER_2d builds noes_HEADER_2d_law, and noes_HEADER_2d_k1 and so on.
function(noes_add_law name header class family equation)
  foreach(dim IN LISTS ARGN)
    if(NOT dim IN_LIST NOES_DIMENSIONS)
      continue()
    endif()
    set(target noes_${header}_${dim}d)
    set(start "#include <noes/laws/${header}.h>\n#include <noes")
    noes_add_module(${target}_law SHARED ${target} 0
      "${start}/app/detail/equations/${family}.h>\nNOES_LAW_MODULE(\"${name}\", ${equation}, ${class}<${dim}>)")
    noes_set_up_library(${target}_law)
    target_link_libraries(noes INTERFACE ${target}_law)
    add_custom_target(${target})
    add_dependencies(${target} ${target}_law)

    foreach(degree IN LISTS NOES_DEGREES)
      set(kernels ${target}_k${degree})
      noes_add_module(${kernels} MODULE ${kernels} ${degree}
        "${start}/scheme/detail/kernels/fused_kernels.h>\nNOES_KERNEL_MODULE(${degree}, ${class}<${dim}>)")
      target_compile_options(${kernels} PRIVATE ${noes_warnings})
      set_property(GLOBAL APPEND PROPERTY NOES_KERNEL_MODULES ${kernels})
      add_dependencies(${target} ${kernels})
    endforeach()
    if(NOT PROJECT_IS_TOP_LEVEL)
      add_dependencies(noes ${target})
    endif()
    set_property(TARGET noes_core APPEND_STRING PROPERTY NOES_TABLE
      "{\"${name}\", ${dim}, \"${target}\", \"${class}<${dim}>\", \"${equation}\", \"${family}.h\", {\"${header}.h\"}},\n")
  endforeach()
endfunction()

# Call it after the last law.
function(noes_finish_laws)
  get_property(table TARGET noes_core PROPERTY NOES_TABLE)
  file(CONFIGURE OUTPUT built_in/laws.inc CONTENT "${table}" @ONLY)
  target_include_directories(noes_core PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
  string(JOIN "," degrees ${NOES_DEGREES})
  set_source_files_properties(app/laws/built_in_laws.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
    COMPILE_DEFINITIONS "NOES_LIBRARY_SUFFIX=\"${CMAKE_SHARED_LIBRARY_SUFFIX}\";NOES_DEGREES=\"${degrees}\"")

  # A law that was linked to an earlier core must not be loaded into this one.
  get_property(files TARGET noes_core PROPERTY NOES_LAW_FILES)
  add_custom_command(TARGET noes_core POST_BUILD COMMAND ${CMAKE_COMMAND} -E rm -f ${files}
    WORKING_DIRECTORY $<TARGET_FILE_DIR:noes_core>)
endfunction()
