# Only Clang can link it. Any build lists it, so that clang-tidy sees it.
find_package(ZLIB REQUIRED)
add_executable(fuzz_readers EXCLUDE_FROM_ALL readers.cc)
target_link_libraries(fuzz_readers PRIVATE noes_core ZLIB::ZLIB)
target_link_options(fuzz_readers PRIVATE -fsanitize=fuzzer)
target_compile_definitions(fuzz_readers PRIVATE
  "NOES_STORED_CASES=\"${PROJECT_SOURCE_DIR}/tests/program/data\"")
