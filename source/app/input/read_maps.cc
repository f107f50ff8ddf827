#include <noes/app/detail/read_maps.h>
#include <noes/base/detail/data_function.h>

namespace noes::internal
{
  namespace
  {
    /// The Bottom file, or the first raster that Bottom names. May be null.
    std::shared_ptr<const Raster> terrain_of(const Entries &entries)
    {
      for (const Declaration &entry : entries.declarations())
        if (entry.path() == "Equation/Bottom file" && !entries.text(entry.path()).empty())
          return Raster::open(entries.text(entry.path()));
        else if (entry.path() == "Equation/Bottom")
          for (const DataFunction *data :
               functions_in(entries.text(entry.path()), entries.constants()))
            if (data->raster)
              return data->raster;
      return {};
    }
  } // namespace

  MapSettings read_maps(const Entries &entries)
  {
    MapSettings maps = {entries.number("Maps/Cell size")};
    if (maps.cell_size == 0.)
      return maps;
    maps.least_depth = entries.number("Maps/Least depth");
    if (maps.least_depth == 0.)
      throw InputError("Maps/Least depth: it must be above 0.");
    if (const auto terrain = terrain_of(entries))
    {
      maps.as_geotiff = terrain->source().is_geotiff;
      maps.projection = terrain->source().layout.projection;
    }
    return maps;
  }
} // namespace noes::internal
