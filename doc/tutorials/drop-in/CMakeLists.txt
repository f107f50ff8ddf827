cmake_minimum_required(VERSION 3.22)
project(drop-in LANGUAGES C CXX)

find_package(deal.II REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
find_package(noes REQUIRED)
add_executable(drop-in drop_in.cc)
deal_ii_setup_target(drop-in)
target_link_libraries(drop-in noes::shock_capturing)
