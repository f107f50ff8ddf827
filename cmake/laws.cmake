# Each built-in law is a library of its own in each dimension, which the core loads by name. So a
# case builds and loads only what it needs.

# noes_add_law(NAME HEADER CLASS DIMENSION...): CLASS<dim> is in noes/laws/HEADER.h. A law whose
# entries need more than its `add_parameters` has a CLASSEquation<dim> in equations/HEADER.h.
function(noes_add_law name header class)
  foreach(dim IN LISTS ARGN)
    if(NOT dim IN_LIST NOES_DIMENSIONS)
      continue()
    endif()
    set(target noes_${header}_${dim}d)
    set(stem ${CMAKE_CURRENT_BINARY_DIR}/built_in/${header}_${dim}d)
    configure_file(equations/equation.cc.in ${stem}.cc @ONLY)
    add_library(${target} SHARED ${stem}.cc)

    # The high degrees are rarely used, and would take the longest to optimize in full.
    foreach(degrees "1;2;3;4" "5;6;7")
      list(GET degrees 0 first)
      set(instances)
      foreach(degree IN LISTS degrees)
        if(degree IN_LIST NOES_DEGREES)
          string(APPEND instances "NOES_INSTANTIATE(${degree}) ")
        else()
          string(APPEND instances "NOES_LEAVE_OUT(${degree}) ")
        endif()
      endforeach()
      configure_file(equations/kernels.cc.in ${stem}_from_${first}.cc @ONLY)
      target_sources(${target} PRIVATE ${stem}_from_${first}.cc)
    endforeach()
    set_source_files_properties(${stem}_from_1.cc PROPERTIES COMPILE_OPTIONS "${NOES_KERNEL_OPTIONS}")
    set_source_files_properties(${stem}.cc ${stem}_from_5.cc PROPERTIES
      COMPILE_OPTIONS $<$<NOT:$<CONFIG:Debug>>:-O1>)

    target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    noes_set_up_library(${target})
    noes_use_precompiled_headers(${target})
    target_link_libraries(${target} PRIVATE noes_core)
    target_link_libraries(noes INTERFACE ${target})
    set_property(TARGET noes_core APPEND PROPERTY NOES_LAW_FILES
      ${CMAKE_SHARED_LIBRARY_PREFIX}${target}${CMAKE_SHARED_LIBRARY_SUFFIX})
    set_property(SOURCE app/laws/built_in_laws.cc APPEND_STRING PROPERTY NOES_TABLE
      "{\"${name}\", ${dim}, \"${target}\"},\n")
  endforeach()
endfunction()

# Call it after the last law.
function(noes_finish_laws)
  get_property(table SOURCE app/laws/built_in_laws.cc PROPERTY NOES_TABLE)
  file(CONFIGURE OUTPUT built_in/laws.inc CONTENT "${table}" @ONLY)
  target_include_directories(noes_core PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
  set_source_files_properties(app/laws/built_in_laws.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
    COMPILE_DEFINITIONS "NOES_LIBRARY_SUFFIX=\"${CMAKE_SHARED_LIBRARY_SUFFIX}\"")

  # A law that was linked to an earlier core must not be loaded into this one.
  get_property(files TARGET noes_core PROPERTY NOES_LAW_FILES)
  add_custom_command(TARGET noes_core POST_BUILD COMMAND ${CMAKE_COMMAND} -E rm -f ${files}
    WORKING_DIRECTORY $<TARGET_FILE_DIR:noes_core>)
endfunction()
