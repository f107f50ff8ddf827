# The CMake package. The build tree has one too, beside the core's library, for `noes build`.
include(CMakePackageConfigHelpers)

set(package ${PROJECT_BINARY_DIR}/source/cmake/noes)
if(CMAKE_LIBRARY_OUTPUT_DIRECTORY)
  set(package ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/cmake/noes)
endif()
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
set(build_type_flags ${CMAKE_CXX_FLAGS_${build_type}})
configure_file(cmake/noes-config.cmake.in ${package}/noes-config.cmake @ONLY)
configure_file(cmake/compiler.cmake.in ${package}/compiler.cmake @ONLY)
configure_file(cmake/dependencies.cmake ${package} COPYONLY)
configure_file(cmake/plugin.cmake ${package} COPYONLY)
write_basic_package_version_file(${package}/noes-config-version.cmake COMPATIBILITY SameMajorVersion)
export(TARGETS noes_core NAMESPACE noes:: FILE ${package}/noes-targets.cmake)
file(CONFIGURE OUTPUT ${package}/headers.txt
     CONTENT "${PROJECT_SOURCE_DIR}/include/noes\n${PROJECT_BINARY_DIR}/include/noes\n")
