cmake_minimum_required(VERSION 3.25)
project(boxwin VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Moving means and medians that choose their own window")

option(BOXWIN_CLI "Build the boxwin command" ${PROJECT_IS_TOP_LEVEL})
option(BOXWIN_PYTHON "Build the Python extension" OFF)
option(BOXWIN_TESTS "Build the C++ tests and examples" OFF)
option(BOXWIN_BENCH "Build the kernel benchmarks" OFF)
option(BOXWIN_REFIT "Let bench/refit.py change the constants of auto" OFF)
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

# Most of a file's time goes to its headers, so ours are compiled a folder at a time.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()

# What all of our own code is built with. Fused multiply-adds appear only where a kernel asks for
# one; nothing reads errno or floating-point traps, and saying so changes no value.
add_library(boxwin_private INTERFACE)
target_include_directories(boxwin_private INTERFACE include src)
if(MSVC)
  target_compile_options(boxwin_private INTERFACE /utf-8 /bigobj /fp:precise)
else()
  # GCC 12 finds overlaps in std::string that are none (its bug 105329).
  target_compile_options(boxwin_private INTERFACE -Wall -Wextra -ffp-contract=off -fno-math-errno
                         -fno-trapping-math $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-psabi>)
endif()
if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC does not align the stack for AVX on Windows (its bug 54412).
  target_compile_options(boxwin_private INTERFACE -Wa,-muse-unaligned-vector-move,-mbig-obj)
endif()
target_link_libraries(boxwin_private INTERFACE fmt::fmt)
target_compile_definitions(boxwin_private INTERFACE $<$<BOOL:${BOXWIN_REFIT}>:BOXWIN_REFIT>)

function(boxwin_sources variable)
  list(TRANSFORM ARGN APPEND "/*.cpp")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
  foreach(source IN LISTS sources)
    string(REGEX REPLACE ".*/(src|python)/([a-z]+)/.*" "\\2" folder ${source})
    string(REGEX REPLACE "^(kernels|series|spectrum|summary)$" base folder ${folder})  # All small.
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

boxwin_sources(sources src/base src/kernels src/series src/filter src/spectrum src/summary src/noise
               src/select src/boxes src/api)
add_library(boxwin STATIC ${sources})
add_library(boxwin::boxwin ALIAS boxwin)
target_compile_features(boxwin PUBLIC cxx_std_20)
target_include_directories(boxwin PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(boxwin PRIVATE $<BUILD_INTERFACE:boxwin_private> fmt::fmt hwy::hwy
                                     Threads::Threads)
target_include_directories(boxwin SYSTEM PRIVATE ${ducc0_SOURCE_DIR}/src)
# The FFT is built a second time for AVX2. Each system has one platform file, which hides its headers.
set_source_files_properties(src/base/fft/plain.cpp src/base/fft/avx2.cpp src/base/platform/posix.cpp
                            src/base/platform/windows.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT WIN32 AND NOT APPLE
   AND NOT CMAKE_CXX_FLAGS MATCHES HWY_COMPILE_ONLY_STATIC)
  set_source_files_properties(src/base/fft/avx2.cpp PROPERTIES COMPILE_OPTIONS -mavx2)
  target_compile_definitions(boxwin PRIVATE BOXWIN_HAS_AVX2_FFT)
endif()
if(APPLE)
  target_link_libraries(boxwin PRIVATE iconv)
elseif(WIN32)
  target_link_libraries(boxwin PRIVATE shell32)
endif()
include(cmake/kernels.cmake)
# The kernels keep vectors in arrays, which scalable ones forbid; SSSE3 alone is too rare to build.
set(unused "HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV")
if(hwy_source)
  # They add nothing that we use to AVX-512, and a new Clang refuses Highway 1.2's code for them.
  string(APPEND unused "|HWY_AVX3_DL|HWY_AVX3_ZEN4|HWY_AVX3_SPR")
  target_compile_definitions(hwy PRIVATE "HWY_DISABLED_TARGETS=(${unused})")
endif()
set(boxwin_targets "HWY_DISABLED_TARGETS=(${unused})")
target_compile_definitions(boxwin PRIVATE ${boxwin_targets})
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND NOT MSVC)
  # A parent project without a build type would otherwise get kernels fifty times too slow.
  target_compile_options(boxwin PRIVATE -O3)
endif()
# Under the sanitizers, optimising takes so long that it pays for the library alone.
target_compile_options(boxwin PRIVATE $<$<CONFIG:Sanitize>:-O1>)

if(BOXWIN_CLI OR BOXWIN_TESTS OR BOXWIN_FUZZ)
  boxwin_sources(sources src/frame src/formats)
  add_library(boxwin_table STATIC ${sources})
  target_link_libraries(boxwin_table PUBLIC boxwin boxwin_private ${boxwin_zip} nlohmann_json::nlohmann_json
                                     PRIVATE FastFloat::fast_float dragonbox::dragonbox EXPAT::EXPAT
                                             xlsxwriter::xlsxwriter)
  if(TARGET spng::spng)
    target_link_libraries(boxwin_table PRIVATE spng::spng)
    target_compile_definitions(boxwin_table PRIVATE BOXWIN_HAS_PNG)
  endif()
  if(TARGET TIFF::TIFF)
    target_link_libraries(boxwin_table PRIVATE TIFF::TIFF)
    target_compile_definitions(boxwin_table PRIVATE BOXWIN_HAS_TIFF)
  endif()
endif()

if(BOXWIN_CLI)
  boxwin_sources(sources src/cli)
  add_executable(boxwin_cli ${sources})
  set_target_properties(boxwin_cli PROPERTIES OUTPUT_NAME boxwin)
  # CLI11 takes half a minute to optimise, and runs for a millisecond.
  set_source_files_properties(src/cli/arguments.cpp PROPERTIES COMPILE_OPTIONS
                              $<$<CXX_COMPILER_ID:GNU>:-Og>)
  target_compile_definitions(boxwin_cli PRIVATE BOXWIN_VERSION="${PROJECT_VERSION}")
  target_link_libraries(boxwin_cli PRIVATE boxwin_table CLI11::CLI11 FastFloat::fast_float)
endif()

if(BOXWIN_PYTHON)
  add_subdirectory(python)
endif()

foreach(target boxwin boxwin_table boxwin_cli _core)
  if(TARGET ${target})
    set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  endif()
endforeach()

if(BOXWIN_TESTS OR BOXWIN_FUZZ)
  enable_testing()
  add_subdirectory(tests)
endif()

if(BOXWIN_BENCH)
  add_executable(bench_kernels bench/kernels.cpp)
  target_link_libraries(bench_kernels PRIVATE boxwin boxwin_private benchmark::benchmark)
endif()

include(cmake/install.cmake)
