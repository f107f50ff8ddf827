#include <noes/base/detail/deal_ii_versions.h>
#include <noes/base/errors.h>
#include <noes/mesh/detail/coarse_mesh.h>
#include <noes/mesh/detail/mesh_change.h>

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_tools.h>

namespace noes
{
  namespace
  {
    using internal::CoarseMesh;

    /// deal.II numbers a triangulation's edges and faces with 32 bits.
    constexpr double max_coarse_cells = 1e8;

    /// More cells than any machine holds; it also keeps the levels within what p4est addresses.
    constexpr double max_cells = 1e15;

    /// In 2D, deal.II 9.4 balances the levels across a periodic side as if no edge there were
    /// reversed, and then disagrees with p4est. On such a mesh, p4est's balance has to do alone.
    template <int dim>
    class PeriodicForest : public dealii::parallel::distributed::Triangulation<dim>
    {
      using Base = dealii::parallel::distributed::Triangulation<dim>;

    public:
      using Base::Base;

      bool prepare_coarsening_and_refinement() override
      {
        // NOLINTNEXTLINE(bugprone-parent-virtual-call): the parent's balance is what is left out.
        return has_reversed_edges ? dealii::Triangulation<dim>::prepare_coarsening_and_refinement()
                                  : Base::prepare_coarsening_and_refinement();
      }

      bool has_reversed_edges = false;
    };

    /// p4est has no 1D, so there every rank holds the mesh and owns one stretch of it.
    template <int dim>
    std::unique_ptr<dealii::Triangulation<dim>> empty_triangulation(MPI_Comm communicator)
    {
      if constexpr (dim > 1)
        return std::make_unique<PeriodicForest<dim>>(communicator);
      else
      {
        using Shared = dealii::parallel::shared::Triangulation<1>;
        auto tria = std::make_unique<Shared>(communicator, Shared::none, false,
                                             Shared::partition_custom_signal);
        const unsigned int n_ranks = dealii::Utilities::MPI::n_mpi_processes(communicator);
        const auto share_out = [&line = *tria, n_ranks] { internal::share_out(line, n_ranks); };
        tria->signals.create.connect(share_out);
        tria->signals.post_refinement.connect(share_out);
        return tria;
      }
    }

    template <int dim>
    auto coarse_cell(const dealii::Triangulation<dim> &tria, const unsigned int index)
    {
      return typename Mesh<dim>::Cell(&tria, 0, static_cast<int>(index));
    }

    template <int dim>
    void create_cells(dealii::Triangulation<dim> &tria, const CoarseMesh<dim> &coarse)
    {
      constexpr unsigned int unused = dealii::numbers::invalid_unsigned_int;
      std::vector<unsigned int> vertex_of(coarse.points.size(), unused);
      std::vector<dealii::Point<dim>> vertices;
      std::vector<dealii::CellData<dim>> cells(coarse.n_cells());
      for (std::size_t c = 0; c < cells.size(); ++c)
        for (unsigned int v = 0; v < 1U << dim; ++v)
        {
          const unsigned int point = coarse.corner(c, v);
          if (vertex_of[point] == unused)
          {
            vertex_of[point] = vertices.size();
            vertices.push_back(coarse.points[point]);
          }
          cells[c].vertices[v] = vertex_of[point];
        }
      tria.create_triangulation(vertices, cells, dealii::SubCellData());
      for (const auto &face : coarse.boundary)
        coarse_cell(tria, face.cell)->face(face.number)->set_boundary_id(face.id);
    }

    /// Sets deal.II's code for how the vertices of two periodic faces correspond.
    template <int dim, typename Pair>
    void orient(Pair &pair, const dealii::Tensor<1, dim> &offset)
    {
      const auto first = pair.cell[0]->face(pair.face_idx[0]);
      const auto second = pair.cell[1]->face(pair.face_idx[1]);
      std::vector<unsigned int> matching(1U << (dim - 1), 0);
      for (unsigned int v = 0; v < matching.size(); ++v)
      {
        const dealii::Point<dim> image = first->vertex(v) + offset;
        for (unsigned int w = 1; w < matching.size(); ++w)
          if (second->vertex(w).distance(image) < second->vertex(matching[v]).distance(image))
            matching[v] = w;
      }
      pair.orientation = internal::periodic_orientation<dim>(matching);
    }

    template <int dim>
    void join_periodic_faces(dealii::Triangulation<dim> &tria, const CoarseMesh<dim> &coarse,
                             const std::vector<internal::PeriodicPair<dim>> &pairs)
    {
      std::vector<dealii::GridTools::PeriodicFacePair<typename Mesh<dim>::Cell>> joints(
          pairs.size());
      for (std::size_t p = 0; p < pairs.size(); ++p)
      {
        for (const unsigned int side : {0, 1})
        {
          const auto &face = coarse.boundary[pairs[p].faces[side]];
          joints[p].cell[side] = coarse_cell(tria, face.cell);
          joints[p].face_idx[side] = face.number;
        }
        orient(joints[p], pairs[p].offset);
        if constexpr (dim == 2)
          if (joints[p].orientation != internal::periodic_orientation<2>({0, 1}))
            dynamic_cast<PeriodicForest<2> &>(tria).has_reversed_edges = true;
      }
      if (!joints.empty())
        tria.add_periodicity(joints);
    }

    template <int dim>
    CoarseMesh<dim> make_coarse_mesh(MPI_Comm communicator, const MeshSettings &settings,
                                     const internal::SizeCheck &callers_check)
    {
      const auto check_size = [&](const MeshSize &size)
      {
        if (callers_check)
          callers_check(size);
        if (size.n_cells > max_cells)
          throw InputError("the mesh has more than 1e15 cells");
        if (size.n_coarse_cells > max_coarse_cells)
          throw InputError("the mesh has more than 1e8 coarse cells; in 2D and 3D, give a box "
                           "cell counts that are multiples of a power of two");
      };
      if (settings.file.empty())
        return internal::make_box<dim>(settings, check_size);
      if constexpr (dim > 1)
        return internal::import_mesh<dim>(communicator, settings, check_size);
      throw InputError("a mesh file needs dimension 2 or 3");
    }
  } // namespace

  template <int dim>
  Mesh<dim>::Mesh(MPI_Comm communicator, const MeshSettings &settings,
                  const std::function<void(const MeshSize &)> &check_size)
      : mpi_communicator(communicator), tria(empty_triangulation<dim>(communicator))
  {
    // All ranks work on the same coarse mesh, so they all throw or none does.
    CoarseMesh<dim> coarse = make_coarse_mesh<dim>(communicator, settings, check_size);
    const auto pairs = internal::match_periodic_faces(coarse, settings);
    try
    {
      create_cells(*tria, coarse);
    }
    catch (const dealii::ExceptionBase &)
    {
      throw InputError(settings.file + ": the cells overlap or don't fit together; mesh it again");
    }
    join_periodic_faces(*tria, coarse, pairs);
    if (coarse.refinements > 0)
      tria->refine_global(coarse.refinements);

    cell_mapping = internal::make_mapping(coarse);
    loading_notes = coarse.notes;
    faceted = coarse.faceted;
    curved = coarse.degree > 1;
    first_level = coarse.refinements;

    std::set<std::size_t> periodic;
    for (const auto &pair : pairs)
      periodic.insert(pair.faces.begin(), pair.faces.end());
    const auto hash_with = [&](const unsigned int order, const unsigned int refinements)
    {
      // A line is known by its starting cells, as in its keys.
      std::uint64_t result =
          dim > 1 ? coarse.hash
                  : internal::box_hash<1>(settings, {settings.cells[0] << refinements});
      internal::add_to_hash(result, std::array{order, dim > 1 ? refinements : 0});
      internal::add_to_hash(result, periodic);
      return result;
    };
    hash = hash_with(std::min(coarse.degree, 2U), coarse.refinements);
    for (unsigned int level = 0; level <= internal::max_level<dim>; ++level)
      related_hashes.insert({{hash_with(1, level), level}, {hash_with(2, level), level}});

    std::set<dealii::types::boundary_id> open;
    for (std::size_t f = 0; f < coarse.boundary.size(); ++f)
      if (periodic.count(f) == 0)
        open.insert(coarse.boundary[f].id);
    for (const auto &[name, ids] : coarse.sides)
      if (std::any_of(ids.begin(), ids.end(), [&](const auto id) { return open.count(id) != 0; }))
        open_sides[name] = ids;
      else
        joined_sides.insert(name);
  }

  template <int dim>
  std::string Mesh<dim>::boundary_name(const dealii::types::boundary_id id) const
  {
    for (const auto &[name, ids] : open_sides)
      if (ids.count(id) != 0)
        return name;
    return std::to_string(id);
  }

  NOES_INSTANTIATE_CLASS(Mesh);
} // namespace noes
