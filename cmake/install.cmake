# The library, the program, the examples and the CMake package. The tree can be moved as a whole.
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/noes)
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
get_property(libraries GLOBAL PROPERTY NOES_LIBRARIES)
get_property(kernels GLOBAL PROPERTY NOES_KERNEL_MODULES)
set(origin $ORIGIN)
if(APPLE)
  set(origin @loader_path)
endif()
set_target_properties(${libraries} ${kernels} PROPERTIES
  INSTALL_RPATH ${origin} INSTALL_RPATH_USE_LINK_PATH ON)
set_target_properties(noes_program PROPERTIES
  INSTALL_RPATH ${origin}/${bin_to_lib} INSTALL_RPATH_USE_LINK_PATH ON EXPORT_NAME program)

install(TARGETS noes noes_shock_capturing ${libraries} noes_program EXPORT noes-targets)
# A build for the tests lacks some, which `noes build` then makes on demand.
install(TARGETS ${kernels} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR} OPTIONAL)
if(TARGET noes_cpu_check)
  install(TARGETS noes_cpu_check LIBRARY NAMELINK_SKIP)
endif()
install(DIRECTORY include/noes ${PROJECT_BINARY_DIR}/include/noes TYPE INCLUDE
        FILES_MATCHING PATTERN *.h)

install(DIRECTORY prm DESTINATION ${CMAKE_INSTALL_DATADIR}/noes)
install(DIRECTORY tools DESTINATION ${CMAKE_INSTALL_DATADIR}/noes USE_SOURCE_PERMISSIONS
        REGEX "/(__pycache__|tidy.py|fuzz|check_(builds|debian|package))$" EXCLUDE)
install(DIRECTORY doc TYPE DOC USE_SOURCE_PERMISSIONS
        REGEX "/tutorials/[^/]+/(build|output|__pycache__)$" EXCLUDE)
install(FILES README.md TYPE DOC OPTIONAL)
# The manual's links lead to the examples.
file(RELATIVE_PATH examples ${CMAKE_INSTALL_FULL_DOCDIR} ${CMAKE_INSTALL_FULL_DATADIR}/noes/prm)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/beside_manual)
file(CREATE_LINK ${examples} ${PROJECT_BINARY_DIR}/beside_manual/prm SYMBOLIC)
install(DIRECTORY ${PROJECT_BINARY_DIR}/beside_manual/ TYPE DOC)

install(EXPORT noes-targets NAMESPACE noes:: DESTINATION ${package_dir})
file(RELATIVE_PATH headers ${CMAKE_INSTALL_FULL_LIBDIR}/cmake/noes ${CMAKE_INSTALL_FULL_INCLUDEDIR}/noes)
file(CONFIGURE OUTPUT package/headers.txt CONTENT "${headers}\n")
install(FILES ${PROJECT_BINARY_DIR}/package/headers.txt ${package}/noes-config.cmake
  ${package}/noes-config-version.cmake ${package}/compiler.cmake cmake/dependencies.cmake cmake/plugin.cmake
  DESTINATION ${package_dir})
