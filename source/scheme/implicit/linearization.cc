#include "linearization.h"
#include "cell_colours.h"

namespace noes::internal
{
  namespace
  {
    /// About the root of the round-off error.
    constexpr double difference_step = 1e-7;
  } // namespace

  /// No neighbour of a cell may feel another of its colour, and diffusion reaches two cells far.
  template <int dim>
  Linearization<dim>::Linearization(Discretization<dim> &scheme)
      : scheme(scheme), space(scheme.space), n_unknowns(space.cells.n_points * space.n_components),
        places(places_in_use(space.cells)), neighbours(face_neighbours(scheme, places)),
        scales(n_unknowns),
        colours(
            colour_cells(neighbours, scheme.kernels.physics().features().has_diffusion ? 3 : 2)),
        crossing_times(space.cells.size())
  {
    for (unsigned int i = 0; i < n_unknowns; ++i)
      slots.push_back(i / space.n_components * space.width + i % space.n_components);
    space.allocate(rate);
    MPI_Comm communicator = space.cells.communicator;
    const auto ranges = dealii::Utilities::MPI::create_ascending_partitioning(
        communicator, places.size() * n_unknowns);
    state.reinit(ranges[dealii::Utilities::MPI::this_mpi_process(communicator)], communicator);
    held_rate.reinit(state);
  }

  template <int dim>
  bool Linearization<dim>::set_units(const Stiffness<double> &stiffness, const bool has_one_step)
  {
    bool has_changed = false;
    for (unsigned int i = 0; i < n_unknowns; ++i)
      if (const double own = scheme.scales[i % space.n_components], scale = own > 1e-90 ? own : 1.;
          scale > 2. * scales[i] || scale < 0.5 * scales[i])
      {
        scales[i] = scale;
        has_changed = true;
      }

    // Diffusion is left out, for it would slow a boundary layer's pseudo-time to the explicit one.
    double fastest = 0.;
    std::vector<Lanes> &rates = crossing_times;
    for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
    {
      const CellRecord &record = space.records[batch];
      Lanes waves = 0.;
      for (const Lanes &inverse_width : space.cells.geometry(batch).shape.inverse_width)
        waves += max(record.speed, record.neighbours_speed) * inverse_width;
      rates[batch] = if_less(Lanes(0.), waves, min(waves, record.rate), record.rate) +
                     (stiffness.decay + stiffness.other);
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        fastest = std::max(fastest, rates[batch][lane]);
    }
    fastest = dealii::Utilities::MPI::max(fastest, space.cells.communicator);
    constexpr double ratio_at_rest = 1e-6;
    const Lanes least = fastest > 0. ? fastest * (has_one_step ? 1. : ratio_at_rest) : 1.;
    for (Lanes &time_of_batch : crossing_times)
      time_of_batch = 1. / max(time_of_batch, least);
    return has_changed;
  }

  template <int dim>
  void Linearization<dim>::read(const Field &u, Unknowns &x) const
  {
    double *next = x.begin();
    for (const unsigned int place : places)
      for (unsigned int i = 0; i < n_unknowns; ++i)
        *next++ = u[place / n_lanes][slots[i]][place % n_lanes] / scales[i];
  }

  template <int dim>
  void Linearization<dim>::write(const Unknowns &x, Field &u) const
  {
    const double *next = x.begin();
    for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
    {
      std::array<unsigned int, n_lanes> firsts = {};
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        firsts[lane] = std::min(lane, space.cells.n_filled[batch] - 1) * n_unknowns;
      for (unsigned int i = 0; i < n_unknowns; ++i)
      {
        Lanes value = 0.;
        value.gather(next + i, firsts.data());
        u[batch][slots[i]] = scales[i] * value;
      }
      next += std::size_t{space.cells.n_filled[batch]} * n_unknowns;
    }
  }

  template <int dim>
  void Linearization<dim>::read_rate(Unknowns &r) const
  {
    double *next = r.begin();
    for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
    {
      const unsigned int n_filled = space.cells.n_filled[batch];
      for (unsigned int i = 0; i < n_unknowns; ++i)
      {
        const Lanes value = rate[batch][slots[i]] * crossing_times[batch] * (1. / scales[i]);
        for (unsigned int lane = 0; lane < n_filled; ++lane)
          next[lane * n_unknowns + i] = value[lane];
      }
      next += std::size_t{n_filled} * n_unknowns;
    }
  }

  template <int dim>
  void Linearization<dim>::read_rate(const Field &before, const Field &after, const double dt,
                                     Unknowns &r)
  {
    for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
      for (const unsigned int i : slots)
        rate[batch][i] =
            (after[batch][i] - before[batch][i]) / (dt * space.records[batch].step_ratio);
    read_rate(r);
  }

  template <int dim>
  void Linearization<dim>::find_rate() const
  {
    Incidents incidents;
    scheme.kernels.evaluate(space, time, moved, false, rate, incidents);
    scheme.kernels.add_damping_rate(space, moved, rate);
  }

  template <int dim>
  void Linearization<dim>::hold(const Field &u, const double now)
  {
    time = now;
    space.omits_entropy_term = true;
    for (CellRecord &record : space.records)
    {
      std::array<Lanes, dim> strengths;
      for (int d = 0; d < dim; ++d)
        strengths[d] = record.damping.along(d) + record.entropy_strength;
      record.damping = Damping::of(strengths);
    }
    moved = held = u;
    read(u, state);
    find_rate();
    read_rate(held_rate);
  }

  /// A source may have failed on a state that was only tried.
  template <int dim>
  void Linearization<dim>::release()
  {
    space.omits_entropy_term = false;
    space.error = nullptr;
  }

  template <int dim>
  void Linearization<dim>::vmult(Unknowns &y, const Unknowns &v) const
  {
    const double size = v.linfty_norm();
    y = v;
    if (size == 0.)
      return;
    const double step = difference_step / size;
    y.sadd(step, 1., state);
    write(y, moved);
    find_rate();
    read_rate(y);
    for (unsigned int i = 0; i < y.locally_owned_size(); ++i)
      y.local_element(i) = shift * v.local_element(i) +
                           (held_rate.local_element(i) - y.local_element(i)) * (1. / step);
  }

  template <int dim>
  void Linearization<dim>::nudge(const unsigned int cell, const unsigned int i, const double by)
  {
    const unsigned int batch = places[cell] / n_lanes, lane = places[cell] % n_lanes;
    Lanes &value = moved[batch][slots[i]];
    value[lane] = held[batch][slots[i]][lane] + by * scales[i];
    value = padded(value, space.cells.n_filled[batch]);
  }

  template <int dim>
  void Linearization<dim>::take_difference(const Field &base, const unsigned int cell,
                                           float *const column) const
  {
    const unsigned int batch = places[cell] / n_lanes, lane = places[cell] % n_lanes;
    const Lanes *const before = base[batch], *const after = rate[batch];
    const double per_step = crossing_times[batch][lane] / difference_step;
    for (unsigned int i = 0; i < n_unknowns; ++i)
      column[i] = static_cast<float>(per_step / scales[i] *
                                     (before[slots[i]][lane] - after[slots[i]][lane]));
  }

  template <int dim>
  void Linearization<dim>::differentiate(BlockIlu &matrix)
  {
    moved = held;
    space.pool.record();
    find_rate();
    const Field base = rate;
    for (const std::vector<unsigned int> &cells : colours)
      for (unsigned int i = 0; i < n_unknowns; ++i)
      {
        for (const unsigned int cell : cells)
          nudge(cell, i, difference_step);
        space.pool.replay();
        find_rate();
        for (const unsigned int cell : cells)
        {
          nudge(cell, i, 0.);
          for (unsigned int k = 0; k <= neighbours[cell].size(); ++k)
            take_difference(base, row_of(cell, k), matrix.column(cell, k, i));
        }
      }
    if (scheme.kernels.physics().features().has_diffusion)
      for (unsigned int component = 0; component < space.n_components; ++component)
        lump_far_blocks(base, component, matrix);
    space.pool.go_live();
  }

  /// Diffusion couples a cell to its neighbours' neighbours. If that is just left out, the matrix
  /// is indefinite at odd degrees. On the diagonal, it keeps the product with a constant exact.
  template <int dim>
  void Linearization<dim>::lump_far_blocks(const Field &base, const unsigned int component,
                                           BlockIlu &matrix)
  {
    const unsigned int n = space.n_components, n_cells = places.size();
    for (unsigned int cell = 0; cell < n_cells; ++cell)
      for (unsigned int i = component; i < n_unknowns; i += n)
        nudge(cell, i, difference_step);
    space.pool.replay();
    find_rate();
    moved = held;

    std::vector<std::vector<float>> missing(n_cells, std::vector<float>(n_unknowns));
    for (unsigned int cell = 0; cell < n_cells; ++cell)
      take_difference(base, cell, missing[cell].data());
    for (unsigned int cell = 0; cell < n_cells; ++cell)
      for (unsigned int k = 0; k <= neighbours[cell].size(); ++k)
        for (unsigned int i = component; i < n_unknowns; i += n)
        {
          std::vector<float> &row = missing[row_of(cell, k)];
          std::transform(row.begin(), row.end(), matrix.column(cell, k, i), row.begin(),
                         std::minus<>());
        }
    for (unsigned int cell = 0; cell < n_cells; ++cell)
      for (unsigned int i = 0; i < n_unknowns; ++i)
        matrix.column(cell, neighbours[cell].size(), i - i % n + component)[i] += missing[cell][i];
  }

  NOES_INSTANTIATE_CLASS(Linearization);
} // namespace noes::internal
