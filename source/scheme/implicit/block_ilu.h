#pragma once

#include <noes/scheme/detail/layout/field.h>

#include <vector>

namespace noes::internal
{
  /// For each cell of this rank, the others that share a face with it.
  using Neighbours = std::vector<std::vector<unsigned int>>;

  /// A matrix A with a dense block for each cell and each of its neighbours, and the incomplete
  /// factors (D + L) D^-1 (D + U) of A + shift. L and U are A's own, so another shift needs only
  /// another D. It is a preconditioner, and so single precision serves.
  class BlockIlu
  {
  public:
    BlockIlu(const Neighbours &neighbours, unsigned int block_size);
    BlockIlu(const BlockIlu &) = delete;
    BlockIlu &operator=(const BlockIlu &) = delete;

    static double bytes_per_cell(double block_size, int dim);

    /// Of the block by which the cell `from` acts on its `k`-th neighbour; beyond those, on itself.
    float *column(unsigned int from, unsigned int k, unsigned int column);

    /// Persson and Peraire's order of minimum discarded fill, which follows the flow and the lines
    /// of strong coupling.
    void find_order(double shift);

    void factor(double shift);

    /// The two may be the same.
    void solve(const double *right_side, double *solution) const;

    /// y -= (A + shift) x.
    void subtract_product(double shift, const double *x, double *y) const;

  private:
    using Floats = float __attribute__((vector_size(32)));
    static constexpr unsigned int n_floats = 8;

    struct Link
    {
      unsigned int cell;
      std::size_t block, opposite; ///< that by which this `cell` acts, and that which acts on it
    };

    Floats *block(const std::size_t index) { return first + index * block_length; }
    const Floats *block(const std::size_t index) const { return first + index * block_length; }
    Floats *pivot(const std::size_t cell) { return block(n_blocks + cell); }
    const Floats *pivot(const std::size_t cell) const { return block(n_blocks + cell); }

    void start_pivot(unsigned int cell, double shift);
    void invert(Floats *matrix) const;

    /// y += factor a x, for `n_columns` columns. With one, it fetches the `next` block meanwhile.
    void add_product(float factor, const Floats *a, const Floats *x, unsigned int n_columns,
                     Floats *y, const Floats *next = nullptr) const;

    unsigned int n, column_length;
    std::size_t block_length, n_blocks;
    std::vector<std::vector<Link>> links;
    std::vector<unsigned int> order, rank;
    std::vector<const Floats *> blocks_in_turn; ///< of a solve
    Field storage;
    Floats *first; ///< the diagonal blocks, the others, and D^-1
    mutable dealii::AlignedVector<Floats> values, scratch;
  };
} // namespace noes::internal
