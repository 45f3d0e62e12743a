include(CMakePackageConfigHelpers)

set(config_directory ${CMAKE_INSTALL_LIBDIR}/cmake/wingbeat)
install(TARGETS wingbeat EXPORT wingbeatTargets)
install(EXPORT wingbeatTargets NAMESPACE wingbeat:: DESTINATION ${config_directory})
install(DIRECTORY src/wingbeat TYPE INCLUDE FILES_MATCHING PATTERN *.hpp PATTERN internal EXCLUDE)
write_basic_package_version_file(wingbeatConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES .cmake/wingbeatConfig.cmake .cmake/dependencies.cmake
              ${PROJECT_BINARY_DIR}/wingbeatConfigVersion.cmake DESTINATION ${config_directory})
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC PATTERN __pycache__ EXCLUDE)

set(CPACK_DEBIAN_PACKAGE_DEPENDS "libarmadillo-dev, libopenblas-dev, libfmt-dev")
if(WINGBEAT_COMMAND)
  install(TARGETS wingbeat_command)
endif()
if(WINGBEAT_HAS_PYTHON)
  # Debian's Python looks in lib/python3 under /usr, and in lib/python3.N under /usr/local.
  set(version ${Python_VERSION_MAJOR}.${Python_VERSION_MINOR})
  install(CODE "
    set(place lib/python${version}/dist-packages)
    if(CMAKE_INSTALL_PREFIX MATCHES \"(^|/_CPack_Packages/.*)/usr/?$\")
      set(place lib/python3/dist-packages)
    endif()
    file(INSTALL \"${PROJECT_BINARY_DIR}/python/wingbeat\"
         DESTINATION \"\${CMAKE_INSTALL_PREFIX}/\${place}\" PATTERN __pycache__ EXCLUDE)")
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", python${version}, python3-numpy")
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The wingbeat developers")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot")
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_STRIP_FILES ON)
  include(CPack)
endif()
