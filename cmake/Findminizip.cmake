# Debian's minizip comes without a CMake package.
find_path(minizip_INCLUDE_DIR unzip.h PATH_SUFFIXES minizip)
find_library(minizip_LIBRARY minizip)
include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(minizip REQUIRED_VARS minizip_LIBRARY minizip_INCLUDE_DIR)
if(minizip_FOUND AND NOT TARGET minizip::minizip)
  add_library(minizip::minizip UNKNOWN IMPORTED GLOBAL)
  set_target_properties(minizip::minizip PROPERTIES IMPORTED_LOCATION ${minizip_LIBRARY}
                        INTERFACE_INCLUDE_DIRECTORIES ${minizip_INCLUDE_DIR})
endif()
