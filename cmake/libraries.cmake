# What only the library's own sources use.

# For checksums and frames.
find_package(ZLIB REQUIRED)

# deal.II's own wrapper can't tell which variables a formula uses, nor where its fault lies.
find_path(NOES_MUPARSER_INCLUDE_DIR muParser.h HINTS ${DEAL_II_INCLUDE_DIRS} ${MUPARSER_DIR}/include)
find_library(NOES_MUPARSER_LIBRARY muparser HINTS ${NOES_MUPARSER_INCLUDE_DIR}/../lib)
if(NOT NOES_MUPARSER_INCLUDE_DIR OR NOT NOES_MUPARSER_LIBRARY)
  message(FATAL_ERROR "noes needs muparser's header and library, and the copy that is bundled "
    "with deal.II has neither. Install it (libmuparser-dev), or name its prefix in -DMUPARSER_DIR.")
endif()

option(NOES_GMSH "Read Gmsh files, if Gmsh's library is found" ON)
set(NOES_WITH_GMSH OFF)
if(NOES_GMSH)
  find_path(NOES_GMSH_INCLUDE_DIR gmsh.h HINTS ${DEAL_II_INCLUDE_DIRS} ${GMSH_DIR}/include)
  find_library(NOES_GMSH_LIBRARY gmsh HINTS ${NOES_GMSH_INCLUDE_DIR}/../lib)
  if(NOES_GMSH_INCLUDE_DIR AND NOES_GMSH_LIBRARY)
    set(NOES_WITH_GMSH ON)
  else()
    message(STATUS "noes: Gmsh's library was not found, so meshes can only be boxes. "
      "Install it (libgmsh-dev), or name its prefix in -DGMSH_DIR.")
  endif()
endif()

option(NOES_GDAL "Read and write GeoTIFF, if GDAL is found" ON)
set(NOES_WITH_GDAL OFF)
if(NOES_GDAL)
  find_path(NOES_GDAL_INCLUDE_DIR gdal_priv.h PATH_SUFFIXES gdal HINTS ${GDAL_DIR}/include)
  find_library(NOES_GDAL_LIBRARY gdal HINTS ${GDAL_DIR}/lib)
  if(NOES_GDAL_INCLUDE_DIR AND NOES_GDAL_LIBRARY)
    set(NOES_WITH_GDAL ON)
  endif()
endif()
