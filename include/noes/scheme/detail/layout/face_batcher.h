#pragma once

#include <noes/scheme/detail/layout/face_geometry.h>
#include <noes/scheme/detail/layout/mapped_mesh.h>

#include <algorithm>

namespace noes::internal
{
  /// Gathers single faces, and adds them to a schedule in batches, with their geometry.
  template <int dim>
  class FaceBatcher
  {
  public:
    FaceBatcher(const CellBatches<dim> &cells, const unsigned int degree,
                FaceSchedule<dim> &schedule)
        : cells(cells), schedule(schedule), geometry(cells.mesh.mapping, degree)
    {
      schedule.point_stride = cells.is_cartesian ? 0 : 1;
    }

    void add_inner(const CellSide<dim> &left_side, const Entry left, const Entry right)
    {
      inner.push_back({left_side, left, right});
    }

    void add_boundary(const CellSide<dim> &side, const Entry entry)
    {
      boundary.push_back({side, entry, entry});
    }

    void flush()
    {
      // A law may skip the directions in which no lane's normal points.
      std::stable_sort(inner.begin(), inner.end(),
                       [](const Face &a, const Face &b)
                       { return a.side.face / 2 < b.side.face / 2; });
      for (std::size_t first = 0; first < inner.size(); first += n_lanes)
        schedule.faces.push_back(make_batch(inner, first));
      for (std::size_t first = 0; first < boundary.size(); first += n_lanes)
        schedule.boundaries.push_back(make_boundary_batch(first));
      inner.clear();
      boundary.clear();
    }

  private:
    struct Face
    {
      CellSide<dim> side;
      Entry left, right;
    };

    static const Face &in_lane(const std::vector<Face> &faces, const std::size_t first,
                               const unsigned int lane)
    {
      return faces[std::min(first + lane, faces.size() - 1)];
    }

    FaceBatch make_batch(const std::vector<Face> &faces, const std::size_t first)
    {
      FaceBatch batch = {};
      batch.left = schedule.add_entries([&](auto i) { return in_lane(faces, first, i).left; });
      batch.right = schedule.add_entries([&](auto i) { return in_lane(faces, first, i).right; });
      batch.first_point =
          cells.is_cartesian ? find_flat_points(faces, first) : add_curved_points(faces, first);
      return batch;
    }

    /// A box has few kinds of face batches. Stored once each, they stay in cache.
    unsigned int find_flat_points(const std::vector<Face> &faces, const std::size_t first)
    {
      std::array<unsigned int, n_lanes> kind;
      FacePoint<dim> point = {{}, Lanes(1.)};
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
      {
        kind[lane] = in_lane(faces, first, lane).side.face;
        point.normal[kind[lane] / 2][lane] =
            dealii::GeometryInfo<dim>::unit_normal_orientation[kind[lane]];
      }
      const auto [known, is_new] = points_by_kind.emplace(kind, schedule.points.size());
      if (is_new)
        schedule.points.push_back(point);
      return known->second;
    }

    unsigned int add_curved_points(const std::vector<Face> &faces, const std::size_t first)
    {
      const unsigned int first_point = schedule.points.size();
      schedule.points.resize(first_point + geometry.n_points, FacePoint<dim>{});
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
      {
        const CellSide<dim> &side = in_lane(faces, first, lane).side;
        geometry.reinit(side);
        for (unsigned int q = 0; q < geometry.n_points; ++q)
        {
          FacePoint<dim> &point = schedule.points[first_point + q];
          const dealii::Tensor<1, dim> area_vector = geometry.area_vector(q);
          point.area[lane] = area_vector.norm();
          for (int d = 0; d < dim; ++d)
            point.normal[d][lane] = area_vector[d] / point.area[lane];
          if (cells.n_angles > 0)
            point.area[lane] *= is_on_axis(geometry.point(q), side.cell->diameter())
                                    ? 0.
                                    : revolved_size(cells.mesh.symmetry, geometry.point(q));
        }
      }
      return first_point;
    }

    BoundaryBatch make_boundary_batch(const std::size_t first)
    {
      BoundaryBatch batch = {};
      static_cast<FaceBatch &>(batch) = make_batch(boundary, first);
      batch.index = schedule.boundaries.size();
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
      {
        const CellSide<dim> &side = in_lane(boundary, first, lane).side;
        const unsigned int place = cells.places[side.cell->active_cell_index()];
        batch.places[lane] = place;
        batch.faces[lane] = side.face;
        batch.ids[lane] = side.cell->face(side.face)->boundary_id();
        batch.inverse_width[lane] =
            cells.geometry(place / n_lanes).shape.inverse_width[side.face / 2][place % n_lanes];
        geometry.reinit(side);
        for (unsigned int q = 0; q < geometry.n_points; ++q)
          schedule.boundary_points.push_back(geometry.point(q));
      }
      return batch;
    }

    const CellBatches<dim> &cells;
    FaceSchedule<dim> &schedule;
    FaceGeometry<dim> geometry;
    std::vector<Face> inner, boundary;
    std::map<std::array<unsigned int, n_lanes>, unsigned int> points_by_kind;
  };
} // namespace noes::internal
