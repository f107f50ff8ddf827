cmake_minimum_required(VERSION 3.22)
project(paper LANGUAGES C CXX)

find_package(deal.II REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
find_package(noes REQUIRED)
add_executable(paper paper.cc)
deal_ii_setup_target(paper)
target_link_libraries(paper noes::shock_capturing)
