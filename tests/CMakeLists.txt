if(BOXWIN_FUZZ)
  add_executable(fuzz_table formats/fuzz.cpp)
  target_link_libraries(fuzz_table PRIVATE boxwin_table)
  target_link_options(fuzz_table PRIVATE -fsanitize=fuzzer)
endif()

if(BOXWIN_TESTS)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp reference/*.cpp */*_test.cpp)
  add_executable(boxwin_tests ${sources})
  target_include_directories(boxwin_tests PRIVATE .)
  set_target_properties(boxwin_tests PROPERTIES UNITY_BUILD_BATCH_SIZE 7)
  # Optimising the test frameworks further takes longer than it saves.
  if(NOT MSVC)
    target_compile_options(boxwin_tests PRIVATE $<$<CONFIG:Release>:-Og> -Wno-dangling-else)
  endif()
  target_link_libraries(boxwin_tests PRIVATE boxwin_table GTest::gmock rapidcheck rapidcheck_gtest)

  # The C++ front end of python/test_agreement.py.
  add_executable(boxwin_caller api/caller.cpp)
  target_link_libraries(boxwin_caller PRIVATE boxwin)
  set_target_properties(boxwin_caller PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

  foreach(shard RANGE 7)
    add_test(NAME shard_${shard} COMMAND boxwin_tests --gtest_brief=1)
    set_tests_properties(shard_${shard} PROPERTIES
                         ENVIRONMENT "GTEST_TOTAL_SHARDS=8;GTEST_SHARD_INDEX=${shard}")
  endforeach()
endif()
