# Provides the target gnuradio::gnuradio-mcla.
include(CMakeFindDependencyMacro)
enable_language(C) # which GNU Radio's own checks need
find_dependency(Gnuradio 3.10 COMPONENTS blocks fec)
include("${CMAKE_CURRENT_LIST_DIR}/gnuradio-mcla-targets.cmake")
