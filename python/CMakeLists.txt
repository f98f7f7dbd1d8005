find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_package(nanobind CONFIG REQUIRED)

boxwin_sources(sources binding)
nanobind_add_module(_core STABLE_ABI NOSTRIP NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
if(TARGET nanobind-static-abi3 AND NOT MSVC)
  # nanobind counts on Python.h for stderr, but under the stable ABI that leaves it out.
  target_compile_options(nanobind-static-abi3 PUBLIC "SHELL:-include cstdio")
endif()
target_compile_definitions(_core PRIVATE BOXWIN_VERSION="${PROJECT_VERSION}")
target_link_libraries(_core PRIVATE boxwin boxwin_private)

# An importable package in the build tree, for the tests and benchmarks.
set(package ${CMAKE_CURRENT_BINARY_DIR}/boxwin)
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/boxwin boxwin/*.py)
file(GLOB_RECURSE stale ${package}/*.py)
file(REMOVE ${stale} ${package}/none)
foreach(module IN LISTS modules)
  get_filename_component(folder ${package}/${module} DIRECTORY)
  file(MAKE_DIRECTORY ${folder})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/boxwin/${module} ${package}/${module} SYMBOLIC COPY_ON_ERROR)
endforeach()
