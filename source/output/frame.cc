#include <noes/base/detail/text.h>
#include <noes/mesh/error_indicator.h>
#include <noes/output/detail/file.h>
#include <noes/output/detail/sampler.h>
#include <noes/output/detail/vtu.h>
#include <noes/output/frame.h>

#include <deal.II/base/quadrature_lib.h>

#include <limits>

namespace noes
{
  namespace
  {
    using internal::VtuPiece;

    /// A piece takes about 150 bytes a point while it is written, so a rank with more points than
    /// this writes several.
    constexpr std::size_t max_points_per_piece = 250000;

    /// schlieren = exp(-contrast |grad rho| / steepest). With this value, a front a twentieth as
    /// steep as the strongest shock is mid-grey.
    constexpr double schlieren_contrast = 15.;

    /// A relative change across a cell that is well above round-off, and far below any wave. It
    /// keeps the picture of a uniform flow white.
    constexpr double least_visible_change = 1e-8;

    /// Single precision serves where it resolves a field's range, or the distance between two
    /// points, to this fraction.
    constexpr double wanted_resolution = 1e-4, wanted_point_resolution = 1e-3;

    /// What a frame must know of the whole solution. It is taken at the cells' centres.
    struct Overview
    {
      double steepest = std::numeric_limits<double>::min(); ///< |grad rho|
      double remoteness = 0.;                               ///< |x| / h
      std::vector<double> highest, lowest_negated;          ///< of each variable

      bool needs_doubles(const unsigned int m) const
      {
        using Single = std::numeric_limits<float>;
        const double size = std::max(highest[m], lowest_negated[m]);
        const double range = highest[m] + lowest_negated[m];
        const bool is_round_off = range <= 1e3 * std::numeric_limits<double>::epsilon() * size;
        return (!is_round_off && wanted_resolution * range < Single::epsilon() * size) ||
               size > Single::max() || (size > 0. && wanted_resolution * size < Single::min());
      }
    };

    template <int dim>
    Overview take_overview(const SolutionView<dim> &solution,
                           const std::vector<typename Mesh<dim>::Cell> &cells)
    {
      const dealii::QMidpoint<dim> centre;
      internal::CellSampler<dim> sampler(solution.solver, centre.get_points());
      internal::MappedCell<dim> geometry(solution.mesh.mapping(), centre);
      Overview all;
      all.highest.assign(solution.solver.physics().output_names(false).size(), -HUGE_VAL);
      all.lowest_negated = all.highest;
      for (const auto &cell : cells)
      {
        sampler.evaluate(cell);
        geometry.reinit(cell);
        const double *const primitive = sampler.primitive(0);
        all.steepest =
            std::max({all.steepest, geometry.covariant(0, sampler.unit_gradient(0)).norm(),
                      least_visible_change * std::abs(*primitive) / cell->diameter()});
        all.remoteness =
            std::max(all.remoteness, geometry.position(0).norm() / cell->minimum_vertex_distance());
        for (std::size_t m = 0; m < all.highest.size(); ++m)
        {
          all.highest[m] = std::max(all.highest[m], primitive[m]);
          all.lowest_negated[m] = std::max(all.lowest_negated[m], -primitive[m]);
        }
      }

      const auto pool = [&](double *values, const int n) {
        MPI_Allreduce(MPI_IN_PLACE, values, n, MPI_DOUBLE, MPI_MAX, solution.mesh.communicator());
      };
      pool(&all.steepest, 1);
      pool(&all.remoteness, 1);
      pool(all.highest.data(), all.highest.size());
      pool(all.lowest_negated.data(), all.highest.size());
      return all;
    }

    /// Which of a point's numbers an array holds; -1 stands for a zero.
    struct ArrayLayout
    {
      std::string name;
      std::vector<int> columns;
    };

    /// Where the velocity begins among the primitive variables, or -1.
    int velocity_of(const Physics &physics, const int dim)
    {
      const int first = physics.momentum();
      for (int d = 0; d < dim && first >= 0 && physics.features().keeps_names; ++d)
        if (physics.primitive_names()[first + d] != std::string(1, "uvw"[d]))
          return -1;
      return first;
    }

    /// The velocity's components in the mesh's directions are only in the vector. Those across it
    /// are scalars too, and so are the components of a vector `b` that is named bx, by, bz.
    std::vector<ArrayLayout> arrays_of(const std::vector<std::string> &names,
                                       const Physics &physics, const int dim)
    {
      const int velocity = velocity_of(physics, dim);
      const auto is_named = [&](const int m, const std::string &name)
      { return m < static_cast<int>(names.size()) && names[m] == name; };
      std::vector<ArrayLayout> arrays;
      for (int m = 0; m < static_cast<int>(names.size()); ++m)
      {
        if (m == velocity)
        {
          const bool has_all = is_named(m, "u") && is_named(m + 1, "v") && is_named(m + 2, "w");
          arrays.push_back(
              {"velocity", {m, dim > 1 || has_all ? m + 1 : -1, dim > 2 || has_all ? m + 2 : -1}});
        }
        if (velocity < 0 || m < velocity || m >= velocity + dim || physics.features().keeps_names)
          arrays.push_back({names[m], {m}});

        const std::string stem = names[m].substr(0, names[m].size() - 1);
        if (!stem.empty() && is_named(m, stem + 'x') && is_named(m + 1, stem + 'y') &&
            is_named(m + 2, stem + 'z') && std::count(names.begin(), names.end(), stem) == 0)
          arrays.push_back({stem, {m, m + 1, m + 2}});
      }
      return arrays;
    }

    template <int dim>
    class PieceMaker
    {
    public:
      /// In 1D, a cell is drawn with straight lines, and so with more of them.
      PieceMaker(const SolutionView<dim> &solution, const Overview &overview,
                 const std::vector<OutputField<dim>> &users_fields)
          : solver(solution.solver), starting_level(solution.mesh.starting_level()),
            steepest(overview.steepest),
            n_subdivisions(dim == 1 ? 2 * solver.degree() : solver.degree()),
            lattice(dealii::QTrapezoid<1>(), n_subdivisions), sampler(solver, lattice.get_points()),
            geometry(solution.mesh.mapping(), lattice), empty{dim,
                                                              n_subdivisions,
                                                              solver.time(),
                                                              {"points", 3},
                                                              {}}
      {
        empty.cell_fields = {{"level"}, {"rank"}, {"indicator"}};
        empty.points.needs_doubles =
            std::numeric_limits<float>::epsilon() * overview.remoteness * n_subdivisions >
            wanted_point_resolution;

        std::vector<std::string> names = solver.physics().output_names(false);
        n_outputs = names.size();
        names.insert(names.end(), {"jump_viscosity", "entropy_viscosity", "schlieren"});
        layout = arrays_of(names, solver.physics(), dim);
        if (const int next = static_cast<int>(names.size()); has_vorticity())
          layout.push_back(
              {"vorticity", dim == 3 ? std::vector{next, next + 1, next + 2} : std::vector{next}});
        for (const ArrayLayout &array : layout)
        {
          empty.fields.push_back({array.name, static_cast<unsigned int>(array.columns.size())});
          for (const int m : array.columns)
            if (m >= 0 && m < static_cast<int>(n_outputs))
              empty.fields.back().needs_doubles |= overview.needs_doubles(m);
        }

        // Nothing is known of their ranges, so they are held in doubles.
        for (const OutputField<dim> &field : users_fields)
          if (field.in_cell)
          {
            empty.cell_fields.push_back({field.name, 1, true});
            in_cells.push_back(solver.measure_cells(field.in_cell));
          }
          else
          {
            empty.fields.push_back({field.name, 1, true});
            at_points.push_back(&field);
          }
      }

      std::size_t n_points() const { return lattice.size(); }
      const VtuPiece &empty_piece() const { return empty; }

      void add(const typename Mesh<dim>::Cell &cell, const double indicator, VtuPiece &piece)
      {
        piece.cell_fields[0].values.push_back(cell->level() - starting_level);
        piece.cell_fields[1].values.push_back(cell->subdomain_id());
        piece.cell_fields[2].values.push_back(indicator);
        for (std::size_t i = 0; i < in_cells.size(); ++i)
          piece.cell_fields[3 + i].values.push_back(in_cells[i].at(cell->active_cell_index()));
        sampler.evaluate(cell);
        geometry.reinit(cell);
        const CellReport report = solver.report(cell);
        if (has_vorticity())
          sampler.interpolate([&](const double *u, double *primitive)
                              { solver.physics().to_primitive(u, primitive); });
        for (unsigned int p = 0; p < lattice.size(); ++p)
        {
          const double slope = geometry.covariant(p, sampler.unit_gradient(p)).norm();
          row.assign(sampler.primitive(p), sampler.primitive(p) + n_outputs);
          row.insert(row.end(), {report.jump_viscosity, report.entropy_viscosity,
                                 std::exp(-schlieren_contrast * slope / steepest)});
          for (int d = dim == 3 ? 0 : 2; d < 3 && has_vorticity(); ++d)
            row.push_back(derivative(p, (d + 2) % 3, (d + 1) % 3) -
                          derivative(p, (d + 1) % 3, (d + 2) % 3));

          for (std::size_t a = 0; a < layout.size(); ++a)
            for (const int m : layout[a].columns)
              piece.fields[a].values.push_back(m >= 0 ? row[m] : 0.);
          for (std::size_t i = 0; i < at_points.size(); ++i)
            piece.fields[layout.size() + i].values.push_back(
                at_points[i]->at_point(geometry.position(p), solver.time(), sampler.primitive(p)));
          for (int d = 0; d < 3; ++d)
            piece.points.values.push_back(d < dim ? geometry.position(p)[d] : 0.);
        }
      }

    private:
      bool has_vorticity() const { return dim > 1 && velocity >= 0; }

      /// Of the velocity's component i, in direction d.
      double derivative(const unsigned int point, const int i, const int d) const
      {
        return geometry.covariant(point, sampler.unit_gradient_of(point, velocity + i))[d];
      }

      const Solver<dim> &solver;
      unsigned int starting_level;
      int velocity = velocity_of(solver.physics(), dim);
      std::size_t n_outputs = 0;
      double steepest;
      unsigned int n_subdivisions;
      dealii::QIterated<dim> lattice;
      internal::CellSampler<dim> sampler;
      internal::MappedCell<dim> geometry;
      VtuPiece empty;
      std::vector<ArrayLayout> layout;
      std::vector<double> row;
      std::vector<const OutputField<dim> *> at_points;
      std::vector<std::vector<double>> in_cells; ///< by field and active cell index
    };
  } // namespace

  template <int dim>
  void internal::check_output_fields(const Physics &physics,
                                     const std::vector<OutputField<dim>> &fields)
  {
    std::set<std::string> taken = {"",          "jump_viscosity", "entropy_viscosity",
                                   "schlieren", "vorticity",      "level",
                                   "rank",      "indicator"};
    for (const ArrayLayout &array : arrays_of(physics.output_names(false), physics, dim))
      taken.insert(array.name);
    for (const OutputField<dim> &field : fields)
      if (!taken.insert(field.name).second)
        throw InputError("the output field " + quote(field.name) + " needs a name of its own");
      else if (!field.at_point == !field.in_cell)
        throw InputError("the output field " + quote(field.name) + " needs one function");
  }

  template <int dim>
  void write_frame(const std::filesystem::path &folder, const std::string &stem,
                   const SolutionView<dim> &solution, const std::vector<OutputField<dim>> &fields)
  {
    internal::check_output_fields(solution.solver.physics(), fields);
    MPI_Comm communicator = solution.mesh.communicator();
    const auto cells = solution.mesh.owned_cells();
    PieceMaker<dim> maker(solution, take_overview(solution, cells), fields);
    const std::vector<double> indicators = error_indicators(communicator, solution.solver, cells);

    const std::size_t cells_per_piece = max_points_per_piece / maker.n_points();
    std::uint64_t n_pieces = (cells.size() + cells_per_piece - 1) / cells_per_piece;
    std::uint64_t number = internal::sum_over_lower_ranks(communicator, n_pieces);
    MPI_Allreduce(MPI_IN_PLACE, &n_pieces, 1, MPI_UINT64_T, MPI_SUM, communicator);
    std::vector<std::string> names;
    for (std::uint64_t n = 0; n < n_pieces; ++n)
      names.push_back(stem + '.' + std::to_string(n) + ".vtu");

    const auto write_pieces = [&]
    {
      for (std::size_t first = 0; first < cells.size(); first += cells_per_piece)
      {
        VtuPiece piece = maker.empty_piece();
        for (std::size_t c = first; c < std::min(first + cells_per_piece, cells.size()); ++c)
          maker.add(cells[c], indicators[c], piece);
        internal::write_atomically(folder / names[number++], vtu_text(piece));
      }
    };
    const auto write_record = [&] {
      internal::write_atomically(folder / (stem + ".pvtu"), pvtu_text(maker.empty_piece(), names));
    };
    collectively(communicator, write_pieces);
    internal::on_first_rank(communicator, write_record);
  }

// NOLINTBEGIN(bugprone-macro-parentheses): it takes the >> of a template for a shift
#define NOES_INSTANTIATE(dim)                                                                      \
  template void internal::check_output_fields(const Physics &,                                     \
                                              const std::vector<OutputField<dim>> &);              \
  template void write_frame(const std::filesystem::path &, const std::string &,                    \
                            const SolutionView<dim> &, const std::vector<OutputField<dim>> &);
  // NOLINTEND(bugprone-macro-parentheses)
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes
