# Chooses the number of doubles in a vector register, and the flags that give it.
include(CheckCXXSourceRuns)

set(NOES_LANES auto CACHE STRING "Vector lanes: auto, 8 (AVX-512), 4 (AVX2) or 1")
set(noes_lanes ${NOES_LANES})
if(noes_lanes STREQUAL auto)
  set(noes_lanes 1)
  foreach(level 3 4)
    check_cxx_source_runs(
      "int main() { return __builtin_cpu_supports(\"x86-64-v${level}\") ? 0 : 1; }"
      NOES_CPU_HAS_V${level})
    if(NOES_CPU_HAS_V${level})
      math(EXPR noes_lanes "1 << (${level} - 1)")
    endif()
  endforeach()
endif()

if(noes_lanes EQUAL 8)
  set(noes_lane_flags -march=x86-64-v4)
elseif(noes_lanes EQUAL 4)
  set(noes_lane_flags -march=x86-64-v3)
elseif(noes_lanes EQUAL 1)
  set(noes_lane_flags "")
else()
  message(FATAL_ERROR "NOES_LANES is '${NOES_LANES}'. Use auto, 8, 4 or 1.")
endif()
message(STATUS "noes: ${noes_lanes} vector lanes")
