#pragma once

#include <noes/app/detail/entries.h>
#include <noes/output/settings.h>

namespace noes::internal
{
  /// The Maps section, with the format and the coordinate system of the case's terrain.
  MapSettings read_maps(const Entries &entries);
} // namespace noes::internal
