# Whatever links noes also loads this small library first; its source says why.
if(noes_lane_flags AND CMAKE_SYSTEM_NAME STREQUAL Linux)
  add_library(noes_cpu_check SHARED ${PROJECT_SOURCE_DIR}/source/cpu_check.cc)
  target_compile_features(noes_cpu_check PRIVATE cxx_std_17)
  target_include_directories(noes_cpu_check PRIVATE ${PROJECT_BINARY_DIR}/include)
  # The architecture is named to undo any -march among the user's flags.
  target_compile_options(noes_cpu_check PRIVATE ${noes_warnings} -march=x86-64)
  target_link_options(noes_cpu_check PRIVATE LINKER:-z,initfirst)
  set_target_properties(noes_cpu_check PROPERTIES SOVERSION ${PROJECT_VERSION})

  # No symbol refers to it, so the linker must be told to keep it.
  add_dependencies(noes_core noes_cpu_check)
  target_link_options(noes_core PRIVATE
    LINKER:--push-state,--no-as-needed,$<TARGET_FILE:noes_cpu_check>,--pop-state)
  set_property(TARGET noes_core APPEND PROPERTY BUILD_RPATH $<TARGET_FILE_DIR:noes_cpu_check>)
endif()
