cmake_minimum_required(VERSION 3.22)
project(viscosity LANGUAGES C CXX)

find_package(noes REQUIRED)
add_executable(viscosity viscosity.cc)
target_link_libraries(viscosity PRIVATE noes::noes)
