foreach(dim IN LISTS NOES_DIMENSIONS)
  set(NOES_WITH_${dim}D ON)
endforeach()
configure_file(../include/noes/base/config.h.in ${PROJECT_BINARY_DIR}/include/noes/base/config.h)

# A plugin holds the headers' templates and virtual tables, so its label names the headers it saw.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/*.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${headers})
set(digest "")
foreach(header IN LISTS headers)
  file(SHA256 ${header} of_header)
  string(SHA256 digest "${digest}${of_header}")
endforeach()
string(SUBSTRING ${digest} 0 12 digest)
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/include/noes/app/headers_digest.h
     CONTENT "#pragma once\n\n#define NOES_HEADERS_DIGEST \"${digest}\"\n")

set(noes_warnings -Wall -Wextra -Wpedantic $<$<BOOL:${NOES_WERROR}>:-Werror>)
# In a unity build, g++ takes the sources for headers, where unnamed namespaces would be a mistake.
list(APPEND noes_warnings $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
set(noes_warnings ${noes_warnings} PARENT_SCOPE)

# g++ 12 can miss that a function reads an array which it passes on by value, and then drops the
# caller's stores to it. The laws pass states so.
set(noes_safety $<$<AND:$<CXX_COMPILER_ID:GNU>,$<VERSION_GREATER:$<CXX_COMPILER_VERSION>,11>>:-fno-ipa-modref>)

# Laws and kernels are templates, so no two versions are binary compatible.
function(noes_set_up_library target)
  target_compile_options(${target} PRIVATE ${noes_warnings})
  set_target_properties(${target} PROPERTIES SOVERSION ${PROJECT_VERSION})
  set_property(GLOBAL APPEND PROPERTY NOES_LIBRARIES ${target})
endfunction()

# deal.II's headers take most of the time of a file, so the core and the laws read them precompiled.
file(CONFIGURE OUTPUT headers.cc CONTENT "")
add_library(noes_headers OBJECT ${CMAKE_CURRENT_BINARY_DIR}/headers.cc)
set_target_properties(noes_headers PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_precompile_headers(noes_headers PRIVATE <noes/base/lanes.h> <deal.II/base/aligned_vector.h>
  <deal.II/base/parameter_handler.h> <deal.II/fe/mapping.h> <deal.II/grid/tria.h>)
# From g++ 13 on, -O1 turns these off, and a file could then not use the precompiled header.
if(is_x86 AND CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER 13)
  set(header_options -munroll-only-small-loops -mvzeroupper)
endif()
target_compile_options(noes_headers PRIVATE ${header_options})
function(noes_use_precompiled_headers target)
  target_compile_options(${target} PRIVATE ${header_options})
  target_precompile_headers(${target} REUSE_FROM noes_headers)
  set_target_properties(${target} PROPERTIES NOES_PRECOMPILED ON)
  # ccache needs this to see which precompiled header a file uses.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fpch-preprocess>)
  # g++ forgets the pragmas of a precompiled header, and up to 12.2 needs those of lanes.h.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12.3)
    target_compile_options(${target} PRIVATE -Wno-uninitialized -Wno-maybe-uninitialized)
  endif()
endfunction()

# The core: all but the laws. Most of a small file's time goes into deal.II's headers, so the files
# of a layer are compiled as one. Their private names must therefore differ.
add_library(noes_core SHARED)
noes_set_up_library(noes_core)
noes_use_precompiled_headers(noes_core)
set_target_properties(noes_core PROPERTIES OUTPUT_NAME noes UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(layer base laws mesh scheme output app)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*.cc)
  target_sources(noes_core PRIVATE ${sources})
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${layer})
endforeach()
# It alone reads deal.II's linear algebra.
file(GLOB sources CONFIGURE_DEPENDS scheme/implicit/*.cc)
set_source_files_properties(${sources} PROPERTIES UNITY_GROUP implicit)
# It instantiates members of Mesh, which mesh.cc must not see a second time.
set_source_files_properties(mesh/cell_key.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

target_compile_features(noes_core PUBLIC cxx_std_17)
set(include_folders
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(noes_core PUBLIC ${include_folders})
# lanes.h must be read before any header of deal.II, in users' files too.
set(lacks_lanes $<AND:$<COMPILE_LANGUAGE:CXX>,$<NOT:$<BOOL:$<TARGET_PROPERTY:NOES_PRECOMPILED>>>>)
target_compile_options(noes_core PUBLIC
  "$<$<COMPILE_LANGUAGE:CXX>:${noes_lane_flags};-fno-math-errno;${noes_safety}>"
  "$<${lacks_lanes}:SHELL:-include noes/base/lanes.h>")
target_compile_features(noes_headers PRIVATE cxx_std_17)
target_include_directories(noes_headers PRIVATE ${include_folders})
target_compile_options(noes_headers PRIVATE ${noes_warnings} ${noes_lane_flags} -fno-math-errno
  ${noes_safety})
target_link_libraries(noes_headers PRIVATE noes::deal.II)
target_link_libraries(noes_core PUBLIC noes::deal.II $<$<BOOL:${NOES_WITH_MVEC}>:mvec>
  PRIVATE ${CMAKE_DL_LIBS} ZLIB::ZLIB ${NOES_MUPARSER_LIBRARY})
target_include_directories(noes_core SYSTEM PRIVATE ${NOES_MUPARSER_INCLUDE_DIR})
if(NOES_WITH_GMSH)
  target_include_directories(noes_core SYSTEM PRIVATE ${NOES_GMSH_INCLUDE_DIR})
  target_link_libraries(noes_core PRIVATE ${NOES_GMSH_LIBRARY})
endif()
include(../cmake/cpu_check.cmake)

# What users link: the core and all that is added to this target below.
add_library(noes INTERFACE)
add_library(noes::noes ALIAS noes)
target_link_libraries(noes INTERFACE noes_core)

include(../cmake/laws.cmake)
noes_add_law(euler euler Euler gas GasEquation 1 2 3)
noes_add_law(euler/gravity euler_with_gravity EulerWithGravity gas GasEquation 1 2 3)
noes_add_law(mhd mhd MHD gas GasEquation 1 2 3)
noes_add_law(navier-stokes navier_stokes NavierStokes gas GasEquation 1 2 3)
noes_add_law(navier-stokes/gravity navier_stokes_with_gravity NavierStokesWithGravity gas GasEquation 1 2 3)
noes_add_law(scalar scalar Scalar scalar ScalarEquation 1 2 3)
noes_add_law("scalar/in space" scalar_in_space ScalarInSpace scalar_in_space ScalarInSpaceEquation 1 2 3)
noes_add_law("shallow water" shallow_water ShallowWater shallow_water WaterEquation 1 2)
noes_add_law("shallow water/bottom" shallow_water_over_bottom ShallowWaterOverBottom shallow_water WaterEquation 1 2)
noes_add_law("shallow water/bottom/roughness" shallow_water_over_rough_bottom ShallowWaterOverRoughBottom
             shallow_water WaterEquation 1 2)
noes_finish_laws()

# GDAL takes long to load, and much memory, so only a run that meets a GeoTIFF does that.
if(NOES_WITH_GDAL)
  add_library(noes_geotiff MODULE geotiff/geotiff.cc)
  set_target_properties(noes_geotiff PROPERTIES SUFFIX ${CMAKE_SHARED_LIBRARY_SUFFIX})
  set_property(GLOBAL APPEND PROPERTY NOES_KERNEL_MODULES noes_geotiff)
  target_compile_features(noes_geotiff PRIVATE cxx_std_17)
  target_compile_options(noes_geotiff PRIVATE ${noes_warnings})
  target_include_directories(noes_geotiff PRIVATE ${include_folders})
  target_include_directories(noes_geotiff SYSTEM PRIVATE ${NOES_GDAL_INCLUDE_DIR})
  target_link_libraries(noes_geotiff PRIVATE ${NOES_GDAL_LIBRARY})
  add_dependencies(noes_core noes_geotiff)
endif()

# noes::MatrixFree, where deal.II's library lacks it.
if(noes_lane_flags)
  add_library(noes_matrix_free SHARED matrix_free/cells.cc matrix_free/faces.cc)
  noes_set_up_library(noes_matrix_free)
  target_link_libraries(noes_matrix_free PRIVATE noes_core)
  target_link_libraries(noes INTERFACE noes_matrix_free)
endif()

# For a deal.II project that keeps its own flags.
add_library(noes_shock_capturing INTERFACE)
add_library(noes::shock_capturing ALIAS noes_shock_capturing)
target_include_directories(noes_shock_capturing INTERFACE ${include_folders})
target_link_libraries(noes_shock_capturing INTERFACE $<LINK_ONLY:noes>)
set_target_properties(noes_shock_capturing PROPERTIES EXPORT_NAME shock_capturing)

add_executable(noes_program main.cc)
set_target_properties(noes_program PROPERTIES
  OUTPUT_NAME noes RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_options(noes_program PRIVATE ${noes_warnings})
target_link_libraries(noes_program PRIVATE noes_core)
