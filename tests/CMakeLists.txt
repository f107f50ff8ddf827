find_package(GTest REQUIRED)

add_library(test_main OBJECT main.cc)
target_link_libraries(test_main PUBLIC noes::noes GTest::gtest)
target_compile_options(test_main PUBLIC ${noes_warnings} -O1)
target_link_options(test_main PUBLIC -Wl,--allow-shlib-undefined)

# One program for each folder. Tests with "parallel" in their name run on three ranks as well.
foreach(layer base laws mesh scheme output app)
  file(GLOB sources CONFIGURE_DEPENDS ${layer}/*.cc)
  if(sources)
    add_executable(test_${layer} ${sources})
    target_link_libraries(test_${layer} PRIVATE test_main)
    add_test(NAME ${layer} COMMAND test_${layer})
    add_test(NAME ${layer}_on_three_ranks
      COMMAND mpirun --oversubscribe -np 3 $<TARGET_FILE:test_${layer}> --gtest_filter=*parallel*)
    set_tests_properties(${layer}_on_three_ranks PROPERTIES
      ENVIRONMENT "OMPI_ALLOW_RUN_AS_ROOT=1;OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1")
  endif()
endforeach()
