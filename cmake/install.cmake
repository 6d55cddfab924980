# Headers, docs, find_package(gnuradio-mcla), and the advice that ends an install.
include(CMakePackageConfigHelpers)

install(DIRECTORY include/gnuradio TYPE INCLUDE)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-mcla)
install(EXPORT gnuradio-mcla-targets NAMESPACE gnuradio:: DESTINATION ${config_dir})
write_basic_package_version_file(gnuradio-mclaConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/gnuradio-mclaConfig.cmake
        ${PROJECT_BINARY_DIR}/gnuradio-mclaConfigVersion.cmake DESTINATION ${config_dir})

if(MCLA_PYTHON)
  configure_file(cmake/after_install.cmake.in after_install.cmake @ONLY)
  install(SCRIPT ${PROJECT_BINARY_DIR}/after_install.cmake)
endif()
