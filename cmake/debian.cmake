# `cpack` in the build folder makes a Debian package.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The noes project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "entropy-stable DG solver for conservation laws with shocks")
set(CPACK_PACKAGE_DESCRIPTION "A deal.II module and a program that runs parameter files.
This build uses ${noes_lanes} vector lanes.")
set(CPACK_STRIP_FILES ON)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# dpkg-shlibdeps finds what the binaries need. The rest is for mpirun and for the headers.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libdeal.ii-dev (>= ${DEAL_II_PACKAGE_VERSION}), openmpi-bin")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake, g++, ninja-build, python3-matplotlib, python3-numpy")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gdal-bin, gmsh, paraview")
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)

include(CPack)
