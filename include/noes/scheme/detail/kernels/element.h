#pragma once

#include <noes/scheme/detail/kernels/kernels.h>
#include <noes/scheme/detail/kernels/tensor_product.h>

namespace noes::internal
{
  /// Keeps 0 / 0 at zero.
  constexpr double tiny = 1e-290;

  /// All that depends on the terms that a law has. See terms/hooks.h.
  template <typename E>
  struct Terms;

  /// The sizes and types of one law at one degree.
  template <typename LawType, int degree_>
  struct Element
      : TensorProduct<LawType::dim, degree_ + 1, LawType::n_components, LawType::n_fields>
  {
    using Law = LawType;
    static constexpr int dim = Law::dim;
    static constexpr int degree = degree_;
    static constexpr int n = degree + 1;
    static constexpr int n_components = Law::n_components;
    using Vector = std::array<Lanes, dim>;
    using Face = TensorProduct<dim - 1, n, n_components + Law::n_fields>;
    using WithFields = TensorProduct<dim, n, n_components + Law::n_fields>;
    using Space = Workspace<dim>;
  };

  /// A batch of cells, as a kernel's steps see it.
  template <typename E>
  struct Cells
  {
    const typename E::Law &law;
    const typename E::Space &space;
    unsigned int batch;

    NOES_INLINE CellGeometry<E::dim> geometry() const { return space.cells.geometry(batch); }
    NOES_INLINE const CellRecord &record() const { return space.records[batch]; }
    NOES_INLINE typename E::State mean(const typename E::Values &u) const
    {
      return E::mean(geometry().weights, u);
    }

    /// The values of `u`, as all terms of the scheme take them.
    NOES_INLINE decltype(auto) states(const Field &u) const
    {
      return Terms<E>::states(*this, u.as<typename E::Values>(batch));
    }

    /// The same, from what `Terms::mark` has noted in this sweep.
    NOES_INLINE decltype(auto) marked_states(const Field &u) const
    {
      return Terms<E>::marked_states(*this, u.as<typename E::Values>(batch));
    }
  };

  /// target += factor * term, bit for bit unchanged where the factor is zero.
  template <typename E>
  NOES_INLINE void add_scaled(const Lanes &factor, const typename E::Values &term,
                              typename E::Values &target)
  {
    for (int q = 0; q < E::n_points; ++q)
      for (int m = 0; m < E::n_components; ++m)
        target[q][m] += factor * term[q][m];
  }
} // namespace noes::internal
