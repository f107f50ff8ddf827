cmake_minimum_required(VERSION 3.22)
project(step-67 LANGUAGES C CXX)

find_package(deal.II REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
find_package(noes REQUIRED)
find_program(PYTHON python3 REQUIRED)
find_file(STEP_67 step-67.cc PATHS ${DEAL_II_PATH}/${DEAL_II_EXAMPLES_RELDIR}/step-67 NO_DEFAULT_PATH)
if(NOT STEP_67)
  message(WARNING "step-67.cc was not found. Install deal.II's examples, or name it in -DSTEP_67.")
  return()
endif()

# -DSTEP_67_OPTIONS gives the script its options, with semicolons between them.
add_custom_command(OUTPUT step-67.cc DEPENDS add_noes.py ${STEP_67}
  COMMAND ${PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/add_noes.py ${STEP_67} step-67.cc ${STEP_67_OPTIONS})

add_executable(step-67 ${CMAKE_CURRENT_BINARY_DIR}/step-67.cc)
deal_ii_setup_target(step-67)
target_link_libraries(step-67 noes::shock_capturing)
