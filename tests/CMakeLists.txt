if(NOT NOES_WITH_GMSH)
  message(STATUS "noes: the tests need Gmsh's library, and are left out")
  return()
endif()
find_package(GTest REQUIRED)

# What `./run tests` builds.
add_custom_target(noes_tests)
include(kernels.cmake)

add_library(test_main OBJECT main.cc)
target_link_libraries(test_main PUBLIC noes::noes GTest::gtest ${NOES_GMSH_LIBRARY})
target_compile_options(test_main PUBLIC ${noes_warnings} -O1)

# Tests with "parallel" in their name run on three ranks as well.
function(add_tests_of layer)
  add_dependencies(noes_tests test_${layer})
  add_test(NAME ${layer} COMMAND test_${layer})
  add_test(NAME ${layer}_on_three_ranks
    COMMAND mpirun --oversubscribe -np 3 $<TARGET_FILE:test_${layer}> --gtest_filter=*parallel*)
  set_tests_properties(${layer}_on_three_ranks PROPERTIES
    ENVIRONMENT "OMPI_ALLOW_RUN_AS_ROOT=1;OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1")
endfunction()

# One program for each folder.
foreach(layer base laws mesh scheme output app)
  file(GLOB sources CONFIGURE_DEPENDS ${layer}/*.cc)
  if(sources)
    add_executable(test_${layer} ${sources})
    set_target_properties(test_${layer} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    target_link_libraries(test_${layer} PRIVATE test_main)
    add_tests_of(${layer})
  endif()
endforeach()

add_library(mistaken_terms OBJECT EXCLUDE_FROM_ALL laws/listed_terms.cc)
target_link_libraries(mistaken_terms PRIVATE noes_core GTest::gtest)
target_compile_definitions(mistaken_terms PRIVATE WITH_MISTAKES)
set_target_properties(mistaken_terms PROPERTIES EXPORT_COMPILE_COMMANDS OFF OPTIMIZE_DEPENDENCIES ON)
add_test(NAME mistaken_terms COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target mistaken_terms)
set(lacks "error: static[^\n]*lacks the public function")
set_tests_properties(mistaken_terms PROPERTIES PASS_REGULAR_EXPRESSION
  "${lacks} Flux diffusive_flux.*${lacks} State source.*${lacks} Number entropy_source.*int energy")

# The drop-in is tested as its users build it: with deal.II's flags alone.
set(with_deal_ii_flags -O1 -g0 -Wno-missing-braces $<$<BOOL:${NOES_WERROR}>:-Werror>)
add_executable(test_drop_in main.cc drop_in/shock_capturing.cc drop_in/viscosity_operator.cc)
set_target_properties(test_drop_in PROPERTIES UNITY_BUILD ON)
deal_ii_setup_target(test_drop_in)
target_link_libraries(test_drop_in noes::shock_capturing GTest::gtest)
target_compile_options(test_drop_in PRIVATE ${with_deal_ii_flags})
add_tests_of(drop_in)

# The tutorials are projects that ask for an installed noes. An empty package answers them here,
# where its targets exist already.
set(noes_DIR ${CMAKE_CURRENT_BINARY_DIR}/package)
file(CONFIGURE OUTPUT ${noes_DIR}/noes-config.cmake CONTENT "")
file(CONFIGURE OUTPUT ${noes_DIR}/noes-config-version.cmake
     CONTENT "set(PACKAGE_VERSION ${PROJECT_VERSION})\nset(PACKAGE_VERSION_COMPATIBLE ON)")
set(STEP_67_OPTIONS --levels 3 --end-time 0.1)
file(GLOB tutorials CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/doc/tutorials/*/CMakeLists.txt)
foreach(tutorial IN LISTS tutorials)
  cmake_path(GET tutorial PARENT_PATH folder)
  cmake_path(GET folder FILENAME name)
  add_subdirectory(${folder} ${PROJECT_BINARY_DIR}/tutorials/${name})
  if(TARGET ${name})
    add_dependencies(noes_tests ${name})
  endif()
  if(name STREQUAL paper OR name STREQUAL drop-in)
    target_compile_options(${name} PRIVATE ${with_deal_ii_flags})
  elseif(NOT name STREQUAL step-67)
    target_compile_options(${name} PRIVATE ${noes_warnings})
  elseif(TARGET step-67)
    target_compile_options(step-67 PRIVATE -g0 -w) # the example is deal.II's
  endif()
endforeach()

# The end-to-end tests, file by file so that ctest can spread them over the cores.
find_program(NOES_PYTHON python3 HINTS /usr/bin DOC "A Python with pytest and numpy" REQUIRED)
file(GLOB scripts CONFIGURE_DEPENDS program/test_*.py)
foreach(script IN LISTS scripts)
  string(REGEX REPLACE ".*/test_(.*)\\.py" "program_\\1" name ${script})
  add_test(NAME ${name} COMMAND ${NOES_PYTHON} -B -m pytest -q -p no:cacheprovider ${script})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT
    "NOES=$<TARGET_FILE:noes_program>;NOES_CACHE=${CMAKE_CURRENT_BINARY_DIR}/cache")
endforeach()

# It goes first, for it fills the cache.
set_tests_properties(program_composed PROPERTIES COST 1000)

add_executable(failing_rank program/failing_rank.cc)
target_link_libraries(failing_rank PRIVATE noes::noes)
target_compile_options(failing_rank PRIVATE ${noes_warnings})

noes_add_plugin(composed program/composed.cc)
target_compile_options(composed PRIVATE ${noes_warnings})
add_dependencies(noes_tests noes_program failing_rank composed)

# The typed examples go into the tests' cache, and one of them is saved as a plugin too.
file(GLOB systems CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/prm/system/*.prm)
foreach(system IN LISTS systems ITEMS ${CMAKE_CURRENT_SOURCE_DIR}/program/data/keywords.prm)
  cmake_path(GET system STEM name)
  add_custom_target(typed_${name} COMMAND ${CMAKE_COMMAND} -E env
    NOES_CACHE=${CMAKE_CURRENT_BINARY_DIR}/cache $<TARGET_FILE:noes_program> build ${system})
  add_dependencies(noes_tests typed_${name})
endforeach()
add_custom_command(OUTPUT saved/p-system.cc COMMAND ${CMAKE_COMMAND} -E rm -rf saved
  COMMAND noes_program plugin ${PROJECT_SOURCE_DIR}/prm/system/p-system.prm --output saved
  DEPENDS noes_program ${PROJECT_SOURCE_DIR}/prm/system/p-system.prm)
noes_add_plugin(saved_system ${CMAKE_CURRENT_BINARY_DIR}/saved/p-system.cc)
target_compile_options(saved_system PRIVATE ${noes_warnings} -O1)
set_target_properties(saved_system PROPERTIES EXPORT_COMPILE_COMMANDS OFF EXCLUDE_FROM_ALL ON)
add_dependencies(noes_tests saved_system)
