cmake_minimum_required(VERSION 3.22)
project(channel CXX)

find_package(noes REQUIRED)
noes_add_plugin(channel channel.cc)
