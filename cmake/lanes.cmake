# Chooses the number of doubles in a vector register, and the flags that give it.
include(CheckCXXSourceRuns)
include(CheckLibraryExists)

set(NOES_LANES auto CACHE STRING "Vector lanes: auto, 8 (AVX-512), 4 (AVX2), 2 or 1")

find_file(NOES_DEAL_II_CONFIG deal.II/base/config.h
  PATHS ${DEAL_II_INCLUDE_DIRS} ${DEAL_II_PATH}/include NO_DEFAULT_PATH REQUIRED)
file(STRINGS ${NOES_DEAL_II_CONFIG} width REGEX "define DEAL_II_VECTORIZATION_WIDTH_IN_BITS [0-9]+")
string(REGEX MATCH "[0-9]+$" width "${width}")
math(EXPR native_lanes "0${width} / 64")
if(native_lanes EQUAL 0)
  set(native_lanes 1)
endif()
string(REGEX MATCH "x86_64|AMD64|amd64" is_x86 "${CMAKE_SYSTEM_PROCESSOR}")

# Distributions build deal.II for the oldest x86 CPUs. Any other deal.II is used as it is.
set(noes_lanes ${NOES_LANES})
if(noes_lanes STREQUAL auto)
  set(noes_lanes ${native_lanes})
  if(is_x86 AND native_lanes LESS 4)
    foreach(level 3 4)
      check_cxx_source_runs(
        "int main() { return __builtin_cpu_supports(\"x86-64-v${level}\") ? 0 : 1; }"
        NOES_CPU_HAS_V${level})
      if(NOES_CPU_HAS_V${level})
        math(EXPR noes_lanes "1 << (${level} - 1)")
      endif()
    endforeach()
  endif()
endif()

set(noes_lane_flags "")
if(NOT noes_lanes MATCHES "^[1248]$")
  message(FATAL_ERROR "NOES_LANES is '${NOES_LANES}'. Use auto, 8, 4, 2 or 1.")
elseif(noes_lanes LESS_EQUAL native_lanes)
  message(STATUS "noes: ${noes_lanes} vector lanes, which deal.II has")
elseif(is_x86 AND noes_lanes GREATER 2)
  math(EXPR level "2 + ${noes_lanes} / 4")
  set(noes_lane_flags -march=x86-64-v${level})
  message(STATUS "noes: ${noes_lanes} vector lanes, where deal.II has ${native_lanes}")
else()
  message(FATAL_ERROR "NOES_LANES is ${NOES_LANES}, but deal.II has ${native_lanes} lanes, and "
    "noes can only widen that to AVX2 or AVX-512. Use auto, or rebuild deal.II for this CPU.")
endif()

# glibc's vector versions of log, exp and pow.
set(NOES_WITH_MVEC OFF)
if(is_x86 AND noes_lanes GREATER 2)
  check_library_exists(mvec _ZGVdN4v_log "" NOES_HAS_MVEC)
  set(NOES_WITH_MVEC ${NOES_HAS_MVEC})
endif()
