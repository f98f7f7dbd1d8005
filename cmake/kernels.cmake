# Highway includes a kernel file again for each instruction set, so CMake's unity build cannot join
# them. Yet its headers take two seconds each time. This writes a file that it includes in their place.
function(boxwin_kernels group)
  cmake_parse_arguments(PARSE_ARGV 1 own "" "" "FILES;OPTIONS")
  set(name ${PROJECT_BINARY_DIR}/kernels/${group}.cpp)
  set(again "#undef HWY_TARGET_INCLUDE\n#define HWY_TARGET_INCLUDE \"kernels/${group}.cpp\"\n")
  list(TRANSFORM own_FILES REPLACE ".*/src/(kernels/.*)" "#include \"\\1\"\n" OUTPUT_VARIABLE members)
  string(JOIN "" text "${again}" "#include <hwy/foreach_target.h>\n" ${members} "${again}")
  file(CONFIGURE OUTPUT ${name} CONTENT "${text}")
  target_sources(boxwin PRIVATE ${name})
  # GCC takes the members for headers, which other files might include too.
  list(APPEND own_OPTIONS $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  set_source_files_properties(${own_FILES} PROPERTIES HEADER_FILE_ONLY ON)
  set_source_files_properties(${name} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                              INCLUDE_DIRECTORIES ${PROJECT_BINARY_DIR} COMPILE_OPTIONS "${own_OPTIONS}")
endfunction()

boxwin_sources(kernels src/kernels)
list(FILTER kernels EXCLUDE REGEX "/(shape|program|order_statistics|targets)\\.cpp$")  # Plain C++.
foreach(group IN ITEMS ranks order boxes sums)
  set(pattern "/kernels/${group}/[a-z_]+\\.cpp$")
  set(options)
  if(group STREQUAL ranks)
    # Their loops are faster without the gathers that a compiler would put there.
    set(pattern "/order/(rank_sort|by_ranks)\\.cpp$")
    set(options $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-fno-tree-vectorize>)
  elseif(group STREQUAL sums)
    set(pattern ".")  # And all the rest.
  endif()
  set(files ${kernels})
  list(FILTER files INCLUDE REGEX ${pattern})
  list(REMOVE_ITEM kernels ${files})
  boxwin_kernels(${group} FILES ${files} OPTIONS ${options})
endforeach()
