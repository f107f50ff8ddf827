#include <noes/scheme/detail/layout/face_batcher.h>

#include <deal.II/base/mpi.h>

#include <optional>

namespace noes::internal
{
  namespace
  {
    /// Enough to fill the lanes of the face batches, and little enough to stay in cache.
    constexpr unsigned int batches_per_chunk = 4;

    /// Room in the pool for all faces of one batch of cells, or all parts of a hanging batch.
    enum class Slot : unsigned int
    {
    };

    struct Place
    {
      unsigned int batch, lane;

      unsigned int number() const { return batch * n_lanes + lane; }
    };

    /// Lends out the pool's entries. Those of other ranks' cells come first, and are kept.
    template <int dim>
    class EntryLender
    {
      static constexpr unsigned int per_slot = FaceSchedule<dim>::rows_per_slot * n_lanes;

    public:
      explicit EntryLender(const unsigned int n_ghost_sides = 0)
          : n_slots((n_ghost_sides + per_slot - 1) / per_slot)
      {
      }

      Entry take_ghost_entry() { return Entry{n_ghost_entries++}; }

      Slot take_slot()
      {
        if (free_slots.empty())
          return Slot{n_slots++};
        const Slot slot = free_slots.back();
        free_slots.pop_back();
        return slot;
      }

      void give_back(const Slot slot) { free_slots.push_back(slot); }

      static Entry entry(const Slot slot, const unsigned int face_or_part, const unsigned int lane)
      {
        return Entry{static_cast<unsigned int>(slot) * per_slot + face_or_part * n_lanes + lane};
      }

      unsigned int n_slots;

    private:
      unsigned int n_ghost_entries = 0;
      std::vector<Slot> free_slots;
    };

    /// Plays the sweep through once, and writes down its steps.
    template <int dim>
    class Planner
    {
      using Side = CellSide<dim>;
      using Batches = std::vector<unsigned int>;

    public:
      Planner(const CellBatches<dim> &cells, const unsigned int degree, FaceSchedule<dim> &schedule)
          : cells(cells), degree(degree), schedule(schedule), batcher(cells, degree, schedule),
            slots(cells.size()), is_planned(std::size_t{cells.size()} * n_lanes)
      {
      }

      void plan()
      {
        const auto [inner, border] = separate_border();
        trace_first(border);
        plan_chunks(inner);
        schedule.first_border_chunk = schedule.chunks.size();
        plan_chunks(border);
        write_routes(outgoing, schedule.sent);
        write_routes(incoming, schedule.received);
        write_slots();
      }

    private:
      /// Each contact has a left side of its own, which thus names it on both ranks.
      using Routes = std::map<int, std::map<std::pair<dealii::CellId, unsigned int>, Entry>>;

      template <typename Visit>
      void for_sides_of(const unsigned int batch, const Visit &visit) const
      {
        for (Place place = {batch, 0}; place.lane < cells.n_filled[batch]; ++place.lane)
          for (unsigned int face = 0; face < 2 * dim; ++face)
            visit(place, Side{cells.cell(place.number()), face});
      }

      /// The batches that touch no other rank's cell, and those that do.
      std::pair<Batches, Batches> separate_border()
      {
        Batches inner, border;
        unsigned int n_ghost_sides = 0; // at most: a hanging face counts from each of its cells
        const auto count = [&](Place, const Side &side)
        {
          for (const Contact<dim> &contact : contacts_at(side))
            n_ghost_sides += static_cast<unsigned int>(crosses_ranks(contact));
        };
        const bool is_parallel = dealii::Utilities::MPI::n_mpi_processes(cells.communicator) > 1;
        for (unsigned int batch = 0; batch < cells.size(); ++batch)
        {
          const unsigned int before = n_ghost_sides;
          if (is_parallel)
            for_sides_of(batch, count);
          (n_ghost_sides > before ? border : inner).push_back(batch);
        }
        lender = EntryLender<dim>(n_ghost_sides);
        return {inner, border};
      }

      static bool crosses_ranks(const Contact<dim> &contact)
      {
        return !contact.left.cell->is_locally_owned() || !contact.right.cell->is_locally_owned();
      }

      void trace_first(const Batches &batches)
      {
        for (const unsigned int batch : batches)
          slots[batch] = lender.take_slot();
        schedule.traced_first = batches;
      }

      void plan_chunks(const Batches &batches)
      {
        for (std::size_t first = 0; first < batches.size(); first += batches_per_chunk)
        {
          const std::size_t end = std::min(first + batches_per_chunk, batches.size());
          for (std::size_t b = first; b < end; ++b)
            for_sides_of(batches[b],
                         [&](const Place place, const Side &side)
                         {
                           if (!is_planned[place.number()][side.face])
                             plan_face(side);
                         });
          batcher.flush();
          flush_hanging_faces();
          for (std::size_t b = first; b < end; ++b)
          {
            schedule.finished.push_back(batches[b]);
            lender.give_back(*slots[batches[b]]);
          }
          end_chunk();
        }
      }

      void plan_face(const Side &side)
      {
        const Contacts<dim> contacts = contacts_at(side);
        if (contacts.empty())
          return batcher.add_boundary(side, claim(side));

        const Entry whole = claim(contacts[0].right);
        if (contacts[0].subface >= 0)
          add_hanging_face(whole);
        for (const Contact<dim> &contact : contacts)
        {
          const Entry left = claim(contact.left);
          const Entry right =
              contact.subface < 0 ? whole : part_entry(hanging_faces.size() - 1, contact.subface);
          if (crosses_ranks(contact))
            plan_messages(contact, left, whole);
          plan_turn(contact, right);
          batcher.add_inner(contact.left, left, right);
        }
      }

      /// The entry of a side whose face is being planned. Its cell is traced if it has not been.
      Entry claim(const Side &side)
      {
        if (!side.cell->is_locally_owned())
          return lender.take_ghost_entry();
        const unsigned int number = cells.places[side.cell->active_cell_index()];
        const Place place = {number / n_lanes, number % n_lanes};
        if (!slots[place.batch])
        {
          slots[place.batch] = lender.take_slot();
          schedule.traced.push_back(place.batch);
        }
        is_planned[number][side.face] = true;
        return lender.entry(*slots[place.batch], side.face, place.lane);
      }

      void plan_messages(const Contact<dim> &contact, const Entry left, const Entry right)
      {
        const bool owns_left = contact.left.cell->is_locally_owned();
        const int rank = (owns_left ? contact.right : contact.left).cell->subdomain_id();
        const std::pair name(contact.left.cell->id(), contact.left.face);
        outgoing[rank][name] = owns_left ? left : right;
        incoming[rank][name] = owns_left ? right : left;
      }

      void plan_turn(const Contact<dim> &contact, const Entry entry)
      {
        if (contact.corners == Contact<dim>().corners)
          return;
        const auto [known, is_new] = order_indices.emplace(contact.corners, schedule.orders.size());
        if (is_new)
          schedule.orders.push_back(matching_points(contact, degree + 1));
        schedule.turned.push_back({number_of(entry), known->second});
      }

      void add_hanging_face(const Entry whole)
      {
        if (hanging_faces.size() % n_lanes == 0)
          part_slots.push_back(lender.take_slot());
        hanging_faces.push_back(whole);
      }

      Entry part_entry(const std::size_t hanging_face, const unsigned int part) const
      {
        return lender.entry(part_slots[hanging_face / n_lanes], part, hanging_face % n_lanes);
      }

      void flush_hanging_faces()
      {
        for (std::size_t first = 0; first < hanging_faces.size(); first += n_lanes)
        {
          HangingBatch &batch = schedule.hanging.emplace_back();
          const auto face = [&](const unsigned int lane)
          { return std::min(first + lane, hanging_faces.size() - 1); };
          batch.whole = schedule.add_entries([&](auto lane) { return hanging_faces[face(lane)]; });
          for (unsigned int part = 0; part < 1U << (dim - 1); ++part)
            batch.parts[part] =
                schedule.add_entries([&](auto lane) { return part_entry(face(lane), part); });
          lender.give_back(part_slots[first / n_lanes]);
        }
        hanging_faces.clear();
        part_slots.clear();
      }

      void end_chunk()
      {
        const auto size = [](const auto &list) { return static_cast<unsigned int>(list.size()); };
        schedule.chunks.push_back({size(schedule.traced), size(schedule.hanging),
                                   size(schedule.turned), size(schedule.faces),
                                   size(schedule.boundaries), size(schedule.finished)});
      }

      static void write_routes(const Routes &routes,
                               std::map<int, std::vector<unsigned int>> &lists)
      {
        for (const auto &[rank, sides] : routes)
          for (const auto &side : sides)
            lists[rank].push_back(number_of(side.second));
      }

      void write_slots()
      {
        for (const std::optional<Slot> &slot : slots)
          schedule.slots.push_back(static_cast<unsigned int>(*slot));
        schedule.n_slots = lender.n_slots;
      }

      const CellBatches<dim> &cells;
      unsigned int degree;
      FaceSchedule<dim> &schedule;
      FaceBatcher<dim> batcher;
      EntryLender<dim> lender;

      std::vector<std::optional<Slot>> slots;            ///< by batch
      std::vector<std::array<bool, 2 * dim>> is_planned; ///< by place and face
      Routes outgoing, incoming;
      std::map<std::array<unsigned int, 4>, unsigned int> order_indices;

      // Of the present chunk.
      std::vector<Entry> hanging_faces;
      std::vector<Slot> part_slots;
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
