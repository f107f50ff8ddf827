foreach(dim IN LISTS NOES_DIMENSIONS)
  set(NOES_WITH_${dim}D ON)
endforeach()
configure_file(../include/noes/base/config.h.in ${PROJECT_BINARY_DIR}/include/noes/base/config.h)

set(noes_warnings -Wall -Wextra -Wpedantic $<$<BOOL:${NOES_WERROR}>:-Werror>)
set(noes_warnings ${noes_warnings} PARENT_SCOPE)

file(GLOB sources CONFIGURE_DEPENDS */*.cc)

# The kernels of each built-in law, in a file for each dimension.
function(noes_add_kernels header class max_dim)
  foreach(dim IN LISTS NOES_DIMENSIONS)
    if(dim LESS_EQUAL max_dim)
      set(file ${CMAKE_CURRENT_BINARY_DIR}/kernels/${header}_${dim}d.cc)
      configure_file(scheme/built_in.cc.in ${file} @ONLY)
      set_source_files_properties(${file} PROPERTIES COMPILE_OPTIONS "${NOES_KERNEL_OPTIONS}")
      list(APPEND sources ${file})
    endif()
  endforeach()
  set(sources ${sources} PARENT_SCOPE)
endfunction()
noes_add_kernels(euler Euler 3)
noes_add_kernels(scalar Scalar 3)
noes_add_kernels(shallow_water ShallowWater 2)

add_library(noes SHARED ${sources})
add_library(noes::noes ALIAS noes)
target_compile_features(noes PUBLIC cxx_std_17)
target_include_directories(noes PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
# lanes.h must be read before any header of deal.II, in users' files too.
target_compile_options(noes
  PUBLIC "$<$<COMPILE_LANGUAGE:CXX>:${noes_lane_flags};-fno-math-errno>"
         "$<$<COMPILE_LANGUAGE:CXX>:SHELL:-include noes/base/lanes.h>"
  PRIVATE ${noes_warnings})
target_link_libraries(noes PUBLIC noes::deal.II PRIVATE ${CMAKE_DL_LIBS})
# Laws and kernels are templates, so no two versions are binary compatible.
set_target_properties(noes PROPERTIES SOVERSION ${PROJECT_VERSION})
include(../cmake/cpu_check.cmake)
if(noes_lanes GREATER 1)
  target_link_libraries(noes PUBLIC mvec)
endif()

# For the checkpoints' checksums.
find_package(ZLIB REQUIRED)
target_link_libraries(noes PRIVATE ZLIB::ZLIB)

add_executable(noes_program main.cc)
set_target_properties(noes_program PROPERTIES
  OUTPUT_NAME noes RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_options(noes_program PRIVATE ${noes_warnings})
target_link_libraries(noes_program PRIVATE noes)
