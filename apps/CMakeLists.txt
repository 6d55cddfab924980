# The launcher finds the package relative to itself, in the build tree and under any prefix.
function(write_launcher output SITE)
  configure_file(mcla.in ${output} @ONLY USE_SOURCE_PERMISSIONS)
endfunction()

write_launcher(${PROJECT_BINARY_DIR}/bin/mcla ../site)
cmake_path(ABSOLUTE_PATH MCLA_PYTHON_DIR BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE site)
file(RELATIVE_PATH to_site ${CMAKE_INSTALL_FULL_BINDIR} ${site})
write_launcher(${CMAKE_CURRENT_BINARY_DIR}/mcla ${to_site})
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/mcla TYPE BIN)

pkg_check_modules(ITPP QUIET IMPORTED_TARGET itpp)
if(MCLA_ITPP AND ITPP_FOUND)
  add_executable(itpp_peer itpp_peer.cc)
  target_link_libraries(itpp_peer PkgConfig::ITPP)
  set_target_properties(itpp_peer PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${MCLA_BUILT_PACKAGE})
  install(TARGETS itpp_peer DESTINATION ${MCLA_PACKAGE_DIR})
endif()

# Everything but the tests.
add_custom_target(product DEPENDS _mcla $<TARGET_NAME_IF_EXISTS:itpp_peer>)
