if(SKBUILD)
  install(TARGETS _core LIBRARY DESTINATION boxwin)
  install(TARGETS boxwin_cli RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})
  include(cmake/licenses.cmake)
  return()
endif()

if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()
if(BOXWIN_CLI)
  install(TARGETS boxwin_cli)
endif()

get_property(fetched GLOBAL PROPERTY boxwin_fetched)
if("fmt" IN_LIST fetched OR "hwy" IN_LIST fetched)
  install(CODE [[message(WARNING
    "The library is not installed: its users need an installed fmt and Highway to link it")]])
  return()
endif()

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/boxwin)
write_basic_package_version_file(boxwin-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS boxwin EXPORT boxwin-targets)
install(DIRECTORY include/boxwin TYPE INCLUDE)
install(EXPORT boxwin-targets NAMESPACE boxwin:: DESTINATION ${package_dir})
install(FILES cmake/boxwin-config.cmake
              ${PROJECT_BINARY_DIR}/boxwin-config-version.cmake DESTINATION ${package_dir})
