# Libraries that Debian ships without a CMake package, or whose own build does not suit a copy
# inside ours.

# Makes the target name::name of an installed library, if there is one.
function(boxwin_find_plain name header)
  find_path(${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${name})
  find_library(${name}_LIBRARY ${name})
  if(${name}_LIBRARY AND ${name}_INCLUDE_DIR AND NOT TARGET ${name}::${name})
    add_library(${name}::${name} UNKNOWN IMPORTED GLOBAL)
    set_target_properties(${name}::${name} PROPERTIES IMPORTED_LOCATION ${${name}_LIBRARY}
                          INTERFACE_INCLUDE_DIRECTORIES ${${name}_INCLUDE_DIR})
  endif()
endfunction()

# zlib's own build changes its source folder, and leaves minizip out.
function(boxwin_add_zlib source)
  set(sources adler32.c compress.c crc32.c deflate.c inffast.c inflate.c inftrees.c trees.c zutil.c
              contrib/minizip/ioapi.c contrib/minizip/unzip.c contrib/minizip/zip.c)
  if(WIN32)
    list(APPEND sources contrib/minizip/iowin32.c)
  endif()
  list(TRANSFORM sources PREPEND ${source}/)
  add_library(boxwin_zlib STATIC ${sources})
  target_include_directories(boxwin_zlib SYSTEM PUBLIC ${source} ${source}/contrib
                                                       ${source}/contrib/minizip)
  # Archives are held in memory, so minizip needs no large files.
  target_compile_definitions(boxwin_zlib PRIVATE USE_FILE32API NOCRYPT)
endfunction()

function(boxwin_add_spng source)
  add_library(boxwin_spng STATIC ${source}/spng/spng.c)
  add_library(spng::spng ALIAS boxwin_spng)
  target_include_directories(boxwin_spng SYSTEM PUBLIC ${source}/spng)
  target_compile_definitions(boxwin_spng PUBLIC SPNG_STATIC)
  target_link_libraries(boxwin_spng PRIVATE boxwin_zlib)
endfunction()

# With our minizip, in place of the one that it carries.
function(boxwin_add_xlsxwriter source)
  file(GLOB sources ${source}/src/*.c)
  add_library(boxwin_xlsxwriter STATIC ${sources})
  add_library(xlsxwriter::xlsxwriter ALIAS boxwin_xlsxwriter)
  target_include_directories(boxwin_xlsxwriter SYSTEM PUBLIC ${source}/include)
  target_compile_definitions(boxwin_xlsxwriter PUBLIC USE_SYSTEM_MINIZIP
                                               PRIVATE USE_STANDARD_TMPFILE USE_NO_MD5)
  target_link_libraries(boxwin_xlsxwriter PUBLIC ${boxwin_zip})
endfunction()
