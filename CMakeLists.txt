cmake_minimum_required(VERSION 3.22)
project(noes VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Non-oscillatory entropy-stable DG for hyperbolic conservation laws")

option(NOES_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(NOES_INSTALL "Add the rules for cmake --install" ${PROJECT_IS_TOP_LEVEL})
option(NOES_WERROR "Treat compiler warnings as errors" OFF)
set(NOES_DIMENSIONS "1;2;3" CACHE STRING "Dimensions that the built-in laws are compiled for")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, or Debug for deal.II's debug library" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
# Inside a project that names no build type, the solver would otherwise be unusably slow.
add_compile_options($<$<CONFIG:>:-O2>)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

string(COMPARE EQUAL "${CMAKE_BUILD_TYPE}" Debug NOES_DEAL_II_DEBUG)

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/libraries.cmake)
include(cmake/lanes.cmake)
include(cmake/plugin.cmake)

add_subdirectory(source)
add_executable(noes::program ALIAS noes_program)
if(NOES_INSTALL)
  include(cmake/install.cmake)
  if(PROJECT_IS_TOP_LEVEL)
    include(cmake/debian.cmake)
  endif()
endif()
if(NOES_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
