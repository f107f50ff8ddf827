#pragma once

#include <cstdint>
#include <functional>
#include <tuple>

namespace noes
{
  /// Names a cell in the same way on any rank count. Keys sort along the space-filling curve that
  /// the ranks divide among themselves, and a cell comes just before its descendants.
  struct CellKey
  {
    /// The place of the cell's coarsest ancestor on the curve.
    std::uint32_t tree = 0;
    std::uint32_t level = 0;
    /// The child number on each level, in `dim` bits each, from the highest bit down.
    std::uint64_t path = 0;

    bool operator==(const CellKey &other) const
    {
      return tree == other.tree && level == other.level && path == other.path;
    }

    bool operator<(const CellKey &other) const
    {
      return std::tie(tree, path, level) < std::tie(other.tree, other.path, other.level);
    }

    /// Whether `other` is this cell or a descendant.
    bool contains(const CellKey &other, const unsigned int dim) const
    {
      return tree == other.tree && level <= other.level &&
             (level == 0 || (path ^ other.path) >> (64 - dim * level) == 0);
    }
  };

  namespace internal
  {
    /// The first index from `begin` on whose key is not below `key`, or `end`. The stride doubles,
    /// so a near one is found by reading near entries only.
    std::uint64_t search(const std::function<CellKey(std::uint64_t)> &stored, std::uint64_t begin,
                         std::uint64_t end, const CellKey &key);
  } // namespace internal
} // namespace noes
