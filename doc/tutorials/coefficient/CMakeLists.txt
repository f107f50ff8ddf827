cmake_minimum_required(VERSION 3.22)
project(coefficient LANGUAGES C CXX)

find_package(noes REQUIRED)
add_executable(coefficient coefficient.cc)
target_link_libraries(coefficient PRIVATE noes::noes)
