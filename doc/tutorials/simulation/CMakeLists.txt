# It finds an installed noes, or fetches NOES_URL.
cmake_minimum_required(VERSION 3.22)
project(simulation CXX)

if(NOES_URL)
  include(FetchContent)
  FetchContent_Declare(noes GIT_REPOSITORY ${NOES_URL} GIT_TAG ${NOES_TAG})
  FetchContent_MakeAvailable(noes)
else()
  find_package(noes 1.0 REQUIRED)
endif()

add_executable(simulation simulation.cc)
target_link_libraries(simulation PRIVATE noes::noes)
