#pragma once

// The states on faces: of a cell, and on the parts of a hanging face.

#include <noes/scheme/detail/kernels/limiter.h>
#include <noes/scheme/detail/layout/sweep.h>

namespace noes::internal
{
  /// Writes the traces of a batch of cells to the pool: their values to the first layer, and to a
  /// further one the normal derivative of that order.
  template <typename E>
  NOES_OUTLINE void store_traces(Workspace<E::dim> &space, const unsigned int batch,
                                 const unsigned int layer, const typename E::Values &u)
  {
    for_each_direction<E::dim>(
        [&](auto d)
        {
          E::template traces<d>(space.basis.at_end[layer], u,
                                space.template on_face<typename E::Trace>(batch, 2 * d, layer),
                                space.template on_face<typename E::Trace>(batch, 2 * d + 1, layer));
        });
  }

  template <typename E>
  constexpr int n_face_parts = power(2, E::dim - 1);

  template <typename E>
  using FaceParts = std::array<typename E::Trace, n_face_parts<E>>;

  /// Gives hanging faces the mean of what their parts hold in one layer, which is an `Answer`.
  template <typename E, typename Answer>
  NOES_OUTLINE void average_parts(Workspace<E::dim> &space, const HangingBatch &faces,
                                  const unsigned int layer)
  {
    Answer whole = {}, part;
    for (int p = 0; p < n_face_parts<E>; ++p)
    {
      space.pool.load(faces.parts[p], part, layer);
      for (std::size_t i = 0; i < whole.size(); ++i)
        whole[i] += (1. / n_face_parts<E>)*part[i];
    }
    space.pool.store(faces.whole, whole, layer);
  }

  /// Applies, in each of a face's directions, the matrix for the half that `part` lies in.
  template <typename E>
  void transform_part([[maybe_unused]] const std::array<Basis::Matrix, 2> &halves,
                      [[maybe_unused]] const int part, [[maybe_unused]] typename E::Trace &trace)
  {
    for_each_direction<E::dim - 1>(
        [&](auto d) { E::Face::template transform<d>(halves[part >> d & 1], trace); });
  }

  /// Tests the answers of the parts with the coarse side's polynomials. Each counts `fraction`.
  template <typename E>
  NOES_OUTLINE void project_parts(Workspace<E::dim> &space, const HangingBatch &faces,
                                  const double fraction)
  {
    typename E::Trace whole = {}, part;
    for (int p = 0; p < n_face_parts<E>; ++p)
    {
      space.pool.load(faces.parts[p], part, layer::answer);
      transform_part<E>(space.basis.from_half, p, part);
      for (int q = 0; q < E::n_lines; ++q)
        for (int m = 0; m < E::width; ++m)
          whole[q][m] += fraction * part[q][m];
    }
    space.pool.store(faces.whole, whole, layer::answer);
  }

  /// Evaluates one layer of hanging faces on their parts. The limiter has not seen these points,
  /// so states shrink towards the face's mean as far as needed. That mean is admissible, and
  /// it is all that the proof of positivity asks of the coarse side. Each part gets `fraction` of
  /// the values.
  template <typename E>
  NOES_OUTLINE void split_hanging(const typename E::Law &law, Workspace<E::dim> &space,
                                  const HangingBatch &faces, const unsigned int layer,
                                  const double fraction = 1.)
  {
    typename E::Trace whole;
    space.pool.load(faces.whole, whole, layer);
    for (typename E::State &state : whole)
      for (Lanes &component : state)
        component *= fraction;
    const typename E::State mean = E::Face::mean(space.face_weights.data(), whole);

    FaceParts<E> parts;
    for (int part = 0; part < n_face_parts<E>; ++part)
    {
      parts[part] = whole;
      transform_part<E>(space.basis.to_half, part, parts[part]);
    }
    if (layer == layer::state)
      Terms<E>::limit_parts(law, mean, parts);
    for (int part = 0; part < n_face_parts<E>; ++part)
      space.pool.store(faces.parts[part], parts[part], layer);
  }
} // namespace noes::internal
