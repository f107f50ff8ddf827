#include <noes/scheme/layout/face_geometry.h>
#include <noes/scheme/layout/mapped_mesh.h>

#include <deal.II/base/mpi.h>

#include <algorithm>

namespace noes::internal
{
  namespace
  {
    /// Enough to fill the lanes of the face batches, and little enough to stay in cache.
    constexpr unsigned int batches_per_chunk = 4;

    constexpr unsigned int no_slot = dealii::numbers::invalid_unsigned_int;

    /// Plays the sweep through once, and writes down its steps.
    template <int dim>
    class Planner
    {
      using Cell = typename Contact<dim>::Cell;
      static constexpr unsigned int entries_per_slot = FaceSchedule<dim>::entries_per_slot;
      static constexpr unsigned int n_parts = 1U << (dim - 1);

    public:
      Planner(const CellBatches<dim> &cells, const unsigned int degree, FaceSchedule<dim> &schedule)
          : cells(cells), degree(degree), schedule(schedule), geometry(cells.mesh.mapping, degree),
            is_planned(std::size_t{cells.size()} * entries_per_slot, false)
      {
        schedule.slots.assign(cells.size(), no_slot);
        schedule.point_stride = cells.is_cartesian ? 0 : 1;
      }

      void plan()
      {
        std::vector<unsigned int> inner, border;
        unsigned int n_ghost_sides = 0;
        const bool is_parallel = dealii::Utilities::MPI::n_mpi_processes(cells.communicator) > 1;
        for (unsigned int batch = 0; batch < cells.size(); ++batch)
        {
          const unsigned int n = is_parallel ? count_ghost_sides(batch) : 0;
          (n > 0 ? border : inner).push_back(batch);
          n_ghost_sides += n;
        }
        schedule.n_slots = (n_ghost_sides + entries_per_slot - 1) / entries_per_slot;

        for (const unsigned int batch : border)
          schedule.slots[batch] = take_slot();
        schedule.traced_first = border;

        plan_chunks(inner);
        schedule.first_border_chunk = schedule.chunks.size();
        plan_chunks(border);

        sort_routes(outgoing, schedule.sent);
        sort_routes(incoming, schedule.received);
      }

    private:
      /// A face on its way into a batch. `cell` and `face` are of its left side.
      struct Pending
      {
        Cell cell;
        unsigned int face, left, right;
        double width;
      };

      /// Each contact has a left side of its own, which thus names it on both ranks.
      using Routes =
          std::map<int, std::vector<std::tuple<dealii::CellId, unsigned int, unsigned int>>>;

      Cell cell_at(const unsigned int batch, const unsigned int lane) const
      {
        return cells.cell(batch * n_lanes + lane);
      }

      /// An upper bound: the parts of a hanging face are counted from each of its cells.
      unsigned int count_ghost_sides(const unsigned int batch) const
      {
        unsigned int count = 0;
        for (unsigned int lane = 0; lane < cells.n_filled[batch]; ++lane)
          for (unsigned int face = 0; face < 2 * dim; ++face)
            for (const Contact<dim> &contact : contacts_at<dim>(cell_at(batch, lane), face))
              count += static_cast<unsigned int>(!contact.left->is_locally_owned() ||
                                                 !contact.right->is_locally_owned());
        return count;
      }

      double width_of(const Cell &cell, const unsigned int face) const
      {
        if (!cells.is_cartesian || !cell->is_locally_owned())
          return width_across<dim>(cell, face);
        const unsigned int place = cells.places[cell->active_cell_index()];
        return 1. / cells.geometry(place / n_lanes).shape.inverse_width[face / 2][place % n_lanes];
      }

      unsigned int take_slot()
      {
        if (free_slots.empty())
          return schedule.n_slots++;
        const unsigned int slot = free_slots.back();
        free_slots.pop_back();
        return slot;
      }

      /// The entry of a side whose face is being planned. Its cell is traced if it has not been.
      unsigned int claim(const Cell &cell, const unsigned int face)
      {
        if (!cell->is_locally_owned())
          return n_ghost_entries++;
        const unsigned int place = cells.places[cell->active_cell_index()], batch = place / n_lanes;
        if (schedule.slots[batch] == no_slot)
        {
          schedule.slots[batch] = take_slot();
          schedule.traced.push_back(batch);
        }
        is_planned[std::size_t{place} * 2 * dim + face] = true;
        return schedule.entry(batch, face, place % n_lanes);
      }

      /// The entry for a part of the hanging face that is being planned.
      unsigned int part_entry(const unsigned int part)
      {
        const std::size_t index = hanging_faces.size() - 1;
        if (index / n_lanes == part_slots.size())
          part_slots.push_back(take_slot());
        return part_slots[index / n_lanes] * entries_per_slot + part * n_lanes + index % n_lanes;
      }

      void plan_face(const Cell &cell, const unsigned int face)
      {
        const Contacts<dim> contacts = contacts_at<dim>(cell, face);
        if (contacts.empty())
        {
          const unsigned int entry = claim(cell, face);
          boundary_faces.push_back({cell, face, entry, entry, width_of(cell, face)});
          return;
        }

        const unsigned int whole = claim(contacts[0].right, contacts[0].right_face);
        if (contacts[0].subface >= 0)
          hanging_faces.push_back(whole);
        for (const Contact<dim> &contact : contacts)
        {
          const unsigned int left = claim(contact.left, contact.left_face);
          const unsigned int right = contact.subface < 0 ? whole : part_entry(contact.subface);
          plan_messages(contact, left, whole);
          plan_turn(contact, right);
          const double width = std::min(width_of(contact.left, contact.left_face),
                                        width_of(contact.right, contact.right_face));
          inner_faces.push_back({contact.left, contact.left_face, left, right, width});
        }
      }

      void plan_messages(const Contact<dim> &contact, const unsigned int left,
                         const unsigned int right)
      {
        const bool owns_left = contact.left->is_locally_owned();
        if (owns_left && contact.right->is_locally_owned())
          return;
        const int rank =
            static_cast<int>((owns_left ? contact.right : contact.left)->subdomain_id());
        outgoing[rank].emplace_back(contact.left->id(), contact.left_face,
                                    owns_left ? left : right);
        incoming[rank].emplace_back(contact.left->id(), contact.left_face,
                                    owns_left ? right : left);
      }

      void plan_turn(const Contact<dim> &contact, const unsigned int entry)
      {
        if (contact.corners == Contact<dim>().corners)
          return;
        const auto [known, is_new] = order_indices.emplace(contact.corners, schedule.orders.size());
        if (is_new)
          schedule.orders.push_back(matching_points(contact, degree + 1));
        schedule.turned.emplace_back(entry, known->second);
      }

      void plan_chunks(const std::vector<unsigned int> &batches)
      {
        for (std::size_t first = 0; first < batches.size(); first += batches_per_chunk)
        {
          const std::size_t end = std::min(first + batches_per_chunk, batches.size());
          for (std::size_t b = first; b < end; ++b)
            for (unsigned int lane = 0; lane < cells.n_filled[batches[b]]; ++lane)
              for (unsigned int face = 0; face < 2 * dim; ++face)
                if (!is_planned[(std::size_t{batches[b]} * n_lanes + lane) * 2 * dim + face])
                  plan_face(cell_at(batches[b], lane), face);

          add_pending_batches();
          for (std::size_t b = first; b < end; ++b)
          {
            schedule.finished.push_back(batches[b]);
            free_slots.push_back(schedule.slots[batches[b]]);
          }

          const auto size = [](const auto &list) { return static_cast<unsigned int>(list.size()); };
          schedule.chunks.push_back({size(schedule.traced), size(schedule.hanging),
                                     size(schedule.turned), size(schedule.faces),
                                     size(schedule.boundaries), size(schedule.finished)});
        }
      }

      void add_pending_batches()
      {
        // A law may skip the directions in which no lane's normal points.
        std::stable_sort(inner_faces.begin(), inner_faces.end(),
                         [](const Pending &a, const Pending &b)
                         { return a.face / 2 < b.face / 2; });
        for (std::size_t first = 0; first < inner_faces.size(); first += n_lanes)
          schedule.faces.push_back(make_batch(inner_faces, first));
        for (std::size_t first = 0; first < boundary_faces.size(); first += n_lanes)
          add_boundary_batch(first);
        for (std::size_t b = 0; b < part_slots.size(); ++b)
        {
          HangingBatch batch = {};
          for (unsigned int lane = 0; lane < n_lanes; ++lane)
          {
            const std::size_t index = std::min(b * n_lanes + lane, hanging_faces.size() - 1);
            batch.whole[lane] = hanging_faces[index];
            for (unsigned int part = 0; part < n_parts; ++part)
              batch.parts[part][lane] =
                  part_slots[b] * entries_per_slot + part * n_lanes + index % n_lanes;
          }
          schedule.hanging.push_back(batch);
          free_slots.push_back(part_slots[b]);
        }
        inner_faces.clear();
        boundary_faces.clear();
        hanging_faces.clear();
        part_slots.clear();
      }

      FaceBatch make_batch(const std::vector<Pending> &faces, const std::size_t first)
      {
        FaceBatch batch = {};
        batch.first_point = schedule.points.size();
        batch.width = schedule.widths.size();
        schedule.points.resize(schedule.points.size() +
                                   (cells.is_cartesian ? 1 : geometry.n_points),
                               FacePoint<dim>{});
        schedule.widths.emplace_back();

        for (unsigned int lane = 0; lane < n_lanes; ++lane)
        {
          const Pending &face = faces[std::min(first + lane, faces.size() - 1)];
          batch.left[lane] = face.left;
          batch.right[lane] = face.right;
          schedule.widths.back()[lane] = face.width;
          set_geometry(face, lane, &schedule.points[batch.first_point]);
        }
        if (cells.is_cartesian)
          share_geometry(batch);
        return batch;
      }

      /// A box has few kinds of face batches. Stored once each, they stay in cache.
      void share_geometry(FaceBatch &batch)
      {
        GeometryKey key;
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
        {
          for (int d = 0; d < dim; ++d)
            key[lane][d] = schedule.points.back().normal[d][lane];
          key[lane][dim] = schedule.widths.back()[lane];
        }
        const auto [known, is_new] = geometry_indices.emplace(key, batch.width);
        if (!is_new)
        {
          schedule.points.pop_back();
          schedule.widths.pop_back();
          batch.first_point = batch.width = known->second;
        }
      }

      void set_geometry(const Pending &face, const unsigned int lane, FacePoint<dim> *points)
      {
        if (cells.is_cartesian)
        {
          points->normal[face.face / 2][lane] = face.face % 2 == 0 ? -1. : 1.;
          points->area[lane] = 1.;
          return;
        }
        geometry.reinit(face.cell, face.face);
        for (unsigned int q = 0; q < geometry.n_points; ++q)
        {
          const dealii::Tensor<1, dim> area_vector = geometry.area_vector(q);
          points[q].area[lane] = area_vector.norm();
          for (int d = 0; d < dim; ++d)
            points[q].normal[d][lane] = area_vector[d] / points[q].area[lane];
        }
      }

      void add_boundary_batch(const std::size_t first)
      {
        BoundaryBatch batch = {make_batch(boundary_faces, first),
                               static_cast<unsigned int>(schedule.boundaries.size()),
                               {},
                               {},
                               {}};
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
        {
          const Pending &face = boundary_faces[std::min(first + lane, boundary_faces.size() - 1)];
          batch.places[lane] = cells.places[face.cell->active_cell_index()];
          batch.faces[lane] = face.face;
          batch.ids[lane] = face.cell->face(face.face)->boundary_id();
          geometry.reinit(face.cell, face.face);
          for (unsigned int q = 0; q < geometry.n_points; ++q)
            schedule.boundary_points.push_back(geometry.point(q));
        }
        schedule.boundaries.push_back(batch);
      }

      static void sort_routes(Routes &routes, std::map<int, std::vector<unsigned int>> &entries)
      {
        for (auto &[rank, sides] : routes)
        {
          std::sort(sides.begin(), sides.end());
          for (const auto &side : sides)
            entries[rank].push_back(std::get<2>(side));
        }
      }

      const CellBatches<dim> &cells;
      unsigned int degree;
      FaceSchedule<dim> &schedule;
      FaceGeometry<dim> geometry;

      std::vector<bool> is_planned; ///< by place and face
      std::vector<unsigned int> free_slots;
      unsigned int n_ghost_entries = 0; ///< they fill the first slots
      Routes outgoing, incoming;
      std::map<std::array<unsigned int, 4>, unsigned int> order_indices;
      using GeometryKey = std::array<std::array<double, dim + 1>, n_lanes>;
      std::map<GeometryKey, unsigned int> geometry_indices;

      // Of the present chunk.
      std::vector<Pending> inner_faces, boundary_faces;
      std::vector<unsigned int> hanging_faces, part_slots;
    };
  } // namespace

  template <int dim>
  FaceSchedule<dim>::FaceSchedule(const CellBatches<dim> &cells, const unsigned int degree)
  {
    Planner<dim>(cells, degree, *this).plan();
  }

  template struct FaceSchedule<1>;
  template struct FaceSchedule<2>;
  template struct FaceSchedule<3>;
} // namespace noes::internal
