# The Debian package that `./run package` builds.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "gr-mcla maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION comm)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Blocks for fading channels, LLRs that need no channel estimate, and LDPC codes,
with an error-rate simulator and a packet radio link.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
math(EXPR next_python_minor "0${Python3_VERSION_MINOR} + 1")
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuradio (>= 3.10), python3 (>= 3.${Python3_VERSION_MINOR}), \
python3 (<< 3.${next_python_minor}), python3-numpy, python3-scipy, python3-matplotlib, python3-rich")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, python3-mpi4py, soapysdr-module-all")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/cmake/debian/prerm)
include(CPack)
