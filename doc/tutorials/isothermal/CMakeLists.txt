cmake_minimum_required(VERSION 3.22)
project(isothermal CXX)

find_package(noes REQUIRED)
noes_add_plugin(isothermal isothermal.cc)
