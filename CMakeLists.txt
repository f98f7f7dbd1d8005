cmake_minimum_required(VERSION 3.25)
project(boxwin VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Moving means and medians that choose their own window")

option(BOXWIN_CLI "Build the boxwin command" ${PROJECT_IS_TOP_LEVEL})
option(BOXWIN_PYTHON "Build the Python extension" OFF)
option(BOXWIN_TESTS "Build the C++ tests and examples" OFF)
option(BOXWIN_BENCH "Build the kernel benchmarks" OFF)
option(BOXWIN_FUZZ "Build the reader's fuzzer (needs Clang)" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(GNUInstallDirs)
include(cmake/dependencies.cmake)

# Most of a file's time goes to its headers, so ours are compiled a dozen at a time.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 12)
endif()

# What all of our own code is built with. Fused multiply-adds appear only where a kernel asks for
# one; nothing reads errno or floating-point traps, and saying so changes no value.
add_library(boxwin_private INTERFACE)
target_include_directories(boxwin_private INTERFACE include src)
target_compile_options(boxwin_private INTERFACE
                       -Wall -Wextra -ffp-contract=off -fno-math-errno -fno-trapping-math)
target_link_libraries(boxwin_private INTERFACE fmt::fmt)

function(boxwin_sources variable)
  list(TRANSFORM ARGN APPEND "/*.cpp")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

boxwin_sources(sources src/base src/kernels src/series src/filter src/spectrum src/summary src/noise
               src/select src/api)
add_library(boxwin STATIC ${sources})
add_library(boxwin::boxwin ALIAS boxwin)
target_compile_features(boxwin PUBLIC cxx_std_20)
target_include_directories(boxwin PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(boxwin PRIVATE $<BUILD_INTERFACE:boxwin_private> fmt::fmt hwy::hwy
                                     FFTW3::fftw3 Threads::Threads)
# Highway includes each kernel file again for each instruction set.
boxwin_sources(kernels src/kernels)
set_source_files_properties(${kernels} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Its loops are faster without the gathers that a compiler would put there.
set_source_files_properties(src/kernels/order/rank_sort.cpp PROPERTIES COMPILE_OPTIONS -fno-tree-vectorize)
# The kernels keep vectors in arrays, which scalable ones forbid; SSSE3 alone is too rare to build.
set(boxwin_targets
    "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
target_compile_definitions(boxwin PRIVATE ${boxwin_targets})
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  # A parent project without a build type would otherwise get kernels fifty times too slow.
  target_compile_options(boxwin PRIVATE -O3)
endif()

if(BOXWIN_CLI OR BOXWIN_TESTS OR BOXWIN_FUZZ)
  boxwin_sources(sources src/frame src/formats)
  add_library(boxwin_table STATIC ${sources})
  target_link_libraries(boxwin_table PUBLIC boxwin boxwin_private
                                     PRIVATE FastFloat::fast_float dragonbox::dragonbox ZLIB::ZLIB
                                             minizip::minizip EXPAT::EXPAT nlohmann_json::nlohmann_json)
endif()

if(BOXWIN_CLI)
  boxwin_sources(sources src/cli)
  add_executable(boxwin_cli ${sources})
  set_target_properties(boxwin_cli PROPERTIES OUTPUT_NAME boxwin)
  target_compile_definitions(boxwin_cli PRIVATE BOXWIN_VERSION="${PROJECT_VERSION}")
  target_link_libraries(boxwin_cli PRIVATE boxwin_table ZLIB::ZLIB CLI11::CLI11 nlohmann_json::nlohmann_json)
endif()

if(BOXWIN_PYTHON)
  add_subdirectory(python)
endif()

if(BOXWIN_TESTS OR BOXWIN_FUZZ)
  enable_testing()
  add_subdirectory(tests)
endif()

if(BOXWIN_BENCH)
  add_executable(bench_kernels bench/kernels.cpp)
  target_link_libraries(bench_kernels PRIVATE boxwin boxwin_private benchmark::benchmark)
endif()

include(cmake/install.cmake)
