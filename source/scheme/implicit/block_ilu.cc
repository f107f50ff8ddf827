#include "block_ilu.h"

#include <cmath>
#include <set>
#include <utility>

namespace noes::internal
{
  BlockIlu::BlockIlu(const Neighbours &neighbours, const unsigned int block_size)
      : n(block_size), column_length((n + n_floats - 1) / n_floats),
        block_length(std::size_t{n} * column_length), n_blocks(neighbours.size()),
        links(neighbours.size()), order(links.size()), rank(links.size())
  {
    for (unsigned int i = 0; i < links.size(); ++i)
      for (const unsigned int j : neighbours[i])
        links[i].push_back({j, n_blocks++, 0});
    for (unsigned int i = 0; i < links.size(); ++i)
      for (Link &link : links[i])
        for (const Link &back : links[link.cell])
          if (back.cell == i)
            link.opposite = back.block;
    storage.reinit(1,
                   1 + (n_blocks + links.size()) * block_length * sizeof(Floats) / sizeof(Lanes));
    first = reinterpret_cast<Floats *>(storage[0]);
    values.resize(links.size() * column_length, Floats{});
    scratch.resize(block_length, Floats{});
  }

  double BlockIlu::bytes_per_cell(const double block_size, const int dim)
  {
    return (2 + 2 * dim) * block_size * std::ceil(block_size / n_floats) * sizeof(Floats);
  }

  float *BlockIlu::column(const unsigned int from, const unsigned int k, const unsigned int column)
  {
    Floats *const own = block(k < links[from].size() ? links[from][k].opposite : from);
    return reinterpret_cast<float *>(own + std::size_t{column} * column_length);
  }

  /// Four sums at once hide the latency of one.
  void BlockIlu::add_product(const float factor, const Floats *const a, const Floats *const x,
                             const unsigned int n_columns, Floats *const y,
                             const Floats *const next) const
  {
    const std::size_t stride = column_length;
    const auto *const numbers = reinterpret_cast<const float *>(x);
    std::size_t j = 0;
    for (; j + 4 <= n_columns; j += 4)
      for (std::size_t r = 0; r < stride; ++r)
      {
        std::array<Floats, 4> sums = {};
        for (std::size_t k = 0; k < n; ++k)
          for (std::size_t i = 0; i < 4; ++i)
            sums[i] += a[k * stride + r] * numbers[(j + i) * stride * n_floats + k];
        for (std::size_t i = 0; i < 4; ++i)
          y[(j + i) * stride + r] += factor * sums[i];
      }
    for (; j < n_columns; ++j)
    {
      const float *const b = numbers + j * stride * n_floats;
      std::size_t k = 0;
      for (; k + 4 <= n; k += 4)
      {
        const Floats *const four = a + k * stride;
        const std::array<float, 4> f = {factor * b[k], factor * b[k + 1], factor * b[k + 2],
                                        factor * b[k + 3]};
        for (std::size_t r = 0; r < stride; ++r)
        {
          for (std::size_t i = 0; i < 4 && next != nullptr; i += 2)
            __builtin_prefetch(next + k * stride + 4 * r + i, 0, 2);
          y[j * stride + r] += (four[r] * f[0] + four[stride + r] * f[1]) +
                               (four[2 * stride + r] * f[2] + four[3 * stride + r] * f[3]);
        }
      }
      for (; k < n; ++k)
        for (std::size_t r = 0; r < stride; ++r)
          y[j * stride + r] += a[k * stride + r] * (factor * b[k]);
    }
  }

  /// Gauss and Jordan's elimination, by columns.
  void BlockIlu::invert(Floats *const matrix) const
  {
    const std::size_t stride = column_length;
    const auto at = [&](const std::size_t i, const std::size_t j) -> float &
    { return reinterpret_cast<float *>(matrix + j * stride)[i]; };
    std::vector<std::size_t> swapped(n);
    for (std::size_t k = 0; k < n; ++k)
    {
      std::size_t &largest = swapped[k] = k;
      for (std::size_t j = k + 1; j < n; ++j)
        largest = std::abs(at(k, j)) > std::abs(at(k, largest)) ? j : largest;
      Floats *const own = matrix + k * stride;
      if (largest != k)
        std::swap_ranges(own, own + stride, matrix + largest * stride);

      const float inverse = 1.F / std::exchange(at(k, k), 1.F);
      for (std::size_t r = 0; r < stride; ++r)
        own[r] *= inverse;
      Floats others = {};
      others[k % n_floats] = 1.F;
      others = 1.F - others;
      for (std::size_t j = 0; j < n; ++j)
        if (const float factor = at(k, j); j != k)
        {
          matrix[j * stride + k / n_floats] *= others;
          for (std::size_t r = 0; r < stride; ++r)
            matrix[j * stride + r] -= factor * own[r];
        }
    }
    for (std::size_t k = n; k-- > 0;)
      for (std::size_t j = 0; j < n && swapped[k] != k; ++j)
        std::swap(at(k, j), at(swapped[k], j));
  }

  void BlockIlu::start_pivot(const unsigned int cell, const double shift)
  {
    std::copy_n(block(cell), block_length, pivot(cell));
    for (std::size_t k = 0; k < n; ++k)
      pivot(cell)[k * column_length + k / n_floats][k % n_floats] += static_cast<float>(shift);
  }

  void BlockIlu::find_order(const double shift)
  {
    std::vector<double> weights(n_blocks);
    for (unsigned int i = 0; i < links.size(); ++i)
    {
      start_pivot(i, shift);
      invert(pivot(i));
      for (const Link &link : links[i])
      {
        scratch.fill(Floats{});
        add_product(1.F, pivot(i), block(link.block), n, scratch.data());
        Floats squares = {};
        for (const Floats &x : scratch)
          squares += x * x;
        for (unsigned int k = 0; k < n_floats; ++k)
          weights[link.block] += std::isfinite(squares[k]) ? squares[k] : 0.;
      }
    }

    const unsigned int unplaced = links.size();
    std::fill(rank.begin(), rank.end(), unplaced);
    const auto discarded_fill = [&](const unsigned int cell)
    {
      double sum = 0.;
      for (const Link &to : links[cell])
        for (const Link &from : links[cell])
          if (to.cell != from.cell && rank[to.cell] == unplaced && rank[from.cell] == unplaced)
            sum += weights[to.opposite] * weights[from.block];
      return sum;
    };
    std::vector<double> fill(links.size());
    std::set<std::pair<double, unsigned int>> waiting;
    for (unsigned int i = 0; i < links.size(); ++i)
      waiting.emplace(fill[i] = discarded_fill(i), i);
    for (unsigned int next = 0; next < links.size(); ++next)
    {
      const unsigned int cell = order[next] = waiting.extract(waiting.begin()).value().second;
      rank[cell] = next;
      for (const Link &link : links[cell])
        if (waiting.erase({fill[link.cell], link.cell}) > 0)
          waiting.emplace(fill[link.cell] = discarded_fill(link.cell), link.cell);
    }
    blocks_in_turn.clear();
    for (const bool forwards : {true, false})
      for (std::size_t k = 0; k < order.size(); ++k)
      {
        const unsigned int i = order[forwards ? k : order.size() - 1 - k];
        for (const Link &link : links[i])
          if ((rank[link.cell] < rank[i]) == forwards)
            blocks_in_turn.push_back(block(link.block));
        blocks_in_turn.push_back(pivot(i));
      }
    blocks_in_turn.push_back(nullptr);
  }

  void BlockIlu::factor(const double shift)
  {
    for (const unsigned int i : order)
    {
      start_pivot(i, shift);
      for (const Link &link : links[i])
        if (rank[link.cell] < rank[i])
        {
          scratch.fill(Floats{});
          add_product(1.F, pivot(link.cell), block(link.opposite), n, scratch.data());
          add_product(-1.F, block(link.block), scratch.data(), n, pivot(i));
        }
      invert(pivot(i));
    }
  }

  void BlockIlu::subtract_product(const double shift, const double *x, double *y) const
  {
    for (std::size_t i = 0; i < links.size(); ++i)
      std::copy_n(x + i * n, n, reinterpret_cast<float *>(&values[i * column_length]));
    for (std::size_t i = 0; i < links.size(); ++i)
    {
      std::fill_n(scratch.data(), column_length, Floats{});
      add_product(1.F, block(i), &values[i * column_length], 1, scratch.data());
      for (const Link &link : links[i])
        add_product(1.F, block(link.block), &values[link.cell * column_length], 1, scratch.data());
      for (std::size_t k = 0; k < n; ++k)
        y[i * n + k] -= shift * x[i * n + k] + reinterpret_cast<float *>(scratch.data())[k];
    }
  }

  void BlockIlu::solve(const double *const right_side, double *const solution) const
  {
    Floats *const sum = scratch.data();
    auto next = blocks_in_turn.begin();
    const auto of = [&](const std::size_t cell) { return &values[cell * column_length]; };
    const auto eliminate = [&](const unsigned int i, const bool of_earlier)
    {
      for (const Link &link : links[i])
        if ((rank[link.cell] < rank[i]) == of_earlier)
          add_product(-1.F, block(link.block), of(link.cell), 1, sum, *++next);
      add_product(1.F, pivot(i), sum, 1, of(i), *++next);
    };
    for (const std::size_t i : order)
    {
      std::fill_n(of(i), column_length, Floats{});
      std::copy_n(right_side + i * n, n, reinterpret_cast<float *>(sum));
      eliminate(i, true);
    }
    for (auto i = order.rbegin(); i != order.rend(); ++i)
    {
      std::fill_n(sum, column_length, Floats{});
      eliminate(*i, false);
      std::copy_n(reinterpret_cast<const float *>(of(*i)), n, solution + std::size_t{*i} * n);
    }
  }
} // namespace noes::internal
