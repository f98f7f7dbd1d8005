# The FFT of ducc0, whose files are under the BSD licence. No system has a package of it, so its
# source distribution is fetched with pip, from the index that pip is set to use.
set(version 0.42.0)
set(archive_hash 4e11c59b53a43355b053aebb2a62ee16eebeed026575f7d216cf09d437ce52ef)

if(DEFINED ENV{BOXWIN_DOWNLOADS})
  set(downloads $ENV{BOXWIN_DOWNLOADS})
else()
  set(downloads ${PROJECT_BINARY_DIR}/downloads)
endif()
set(archive ${downloads}/ducc0-${version}.tar.gz)

function(boxwin_download_with python)
  if(NOT EXISTS ${archive})
    execute_process(COMMAND ${python} -m pip download --quiet --no-deps --no-binary ducc0
                            --dest ${downloads} -r ${downloads}/ducc0.txt
                    OUTPUT_QUIET ERROR_VARIABLE errors)
    set(pip_errors "${pip_errors}${errors}" PARENT_SCOPE)
  endif()
endfunction()

if(NOT FETCHCONTENT_SOURCE_DIR_DUCC0 AND NOT EXISTS ${archive})
  message(STATUS "Fetching ducc0 ${version}")
  file(WRITE ${downloads}/ducc0.txt "ducc0==${version} --hash=sha256:${archive_hash}\n")
  find_program(BOXWIN_ANY_PYTHON NAMES python3 python NO_CMAKE_FIND_ROOT_PATH)
  foreach(python IN ITEMS ${Python_EXECUTABLE} ${BOXWIN_ANY_PYTHON})
    boxwin_download_with(${python})
  endforeach()
  if(NOT EXISTS ${archive})
    # Debian's Python has pip only inside an environment.
    execute_process(COMMAND ${BOXWIN_ANY_PYTHON} -m venv ${downloads}/venv OUTPUT_QUIET ERROR_QUIET)
    boxwin_download_with(${downloads}/venv/bin/python)
  endif()
  if(NOT EXISTS ${archive})
    message(FATAL_ERROR "pip could not fetch ducc0 ${version}. Install Python with pip, or put "
                        "ducc0-${version}.tar.gz into ${downloads}.\n${pip_errors}")
  endif()
endif()
FetchContent_Declare(ducc0 URL ${archive} URL_HASH SHA256=${archive_hash}
                     DOWNLOAD_EXTRACT_TIMESTAMP ON SOURCE_SUBDIR no-automatic-add
                     SOURCE_DIR ${PROJECT_BINARY_DIR}/ducc0)
FetchContent_MakeAvailable(ducc0)
