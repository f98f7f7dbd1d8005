# Puts the licence of all that a wheel bundles into its metadata.
set(licenses ${SKBUILD_METADATA_DIR}/licenses)

get_property(fetched GLOBAL PROPERTY boxwin_fetched)
foreach(package IN LISTS fetched)
  string(TOLOWER ${package} name)
  file(GLOB texts ${${name}_source}/LICENSE* ${${name}_source}/License.txt ${${name}_source}/COPYING
                  ${${name}_source}/${name}/COPYING)
  list(FILTER texts EXCLUDE REGEX "/LICENSES$")
  install(FILES ${texts} DESTINATION ${licenses}/${name})
endforeach()

# ducc0 as a whole is under the GPL, but each file of its FFT may be taken under the BSD licence,
# whose text stands at the top of those files.
file(READ ${ducc0_SOURCE_DIR}/src/ducc0/fft/fft.h notice)
string(FIND "${notice}" "#ifndef" length)
string(SUBSTRING "${notice}" 0 ${length} notice)
file(WRITE ${PROJECT_BINARY_DIR}/ducc0-LICENSE "boxwin uses these files under BSD-3-Clause.\n\n${notice}")
install(FILES ${PROJECT_BINARY_DIR}/ducc0-LICENSE DESTINATION ${licenses}/ducc0 RENAME LICENSE)

if(BOXWIN_MORE_LICENSES)
  install(DIRECTORY ${BOXWIN_MORE_LICENSES}/ DESTINATION ${licenses})
endif()
