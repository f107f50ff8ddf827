// surfaces.csv.

#include <noes/base/detail/text.h>
#include <noes/output/detail/escape.h>
#include <noes/output/detail/file.h>
#include <noes/output/surfaces.h>

#include <deal.II/base/mpi.h>

#include <boost/serialization/array.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>

namespace noes
{
  namespace
  {
    /// The rows of one face. In 2D they lead from `start` to `end`.
    struct FaceRows
    {
      std::vector<std::string> rows;
      std::array<double, 2> start = {}, end = {};

      void reverse()
      {
        std::reverse(rows.begin(), rows.end());
        std::swap(start, end);
      }

      template <typename Archive>
      void serialize(Archive &archive, unsigned int /*version*/)
      {
        archive &rows &start &end;
      }
    };

    /// An open stretch runs towards greater x. A closed one starts at its greatest x, and has the
    /// fluid on its left.
    std::vector<FaceRows> along_the_wall(const std::vector<FaceRows> &faces)
    {
      std::multimap<std::array<double, 2>, FaceRows> waiting;
      std::set<std::array<double, 2>> open_starts;
      for (const FaceRows &face : faces)
        open_starts.insert(waiting.emplace(face.start, face)->first);
      for (const FaceRows &face : faces)
        open_starts.erase(face.end);

      std::vector<FaceRows> ordered;
      while (!waiting.empty())
      {
        auto next = open_starts.empty()
                        ? std::prev(waiting.end())
                        : waiting.find(open_starts.extract(open_starts.begin()).value());
        std::vector<FaceRows> stretch;
        for (; next != waiting.end(); next = waiting.find(stretch.back().end))
          stretch.push_back(waiting.extract(next).mapped());
        if (!stretch.empty() && stretch.back().end < stretch.front().start)
        {
          std::reverse(stretch.begin(), stretch.end());
          std::for_each(stretch.begin(), stretch.end(), std::mem_fn(&FaceRows::reverse));
        }
        ordered.insert(ordered.end(), stretch.begin(), stretch.end());
      }
      return ordered;
    }

    template <int dim>
    std::string row_of(const Surface &surface,
                       const typename internal::WallSampler<dim>::Sample &sample,
                       const bool has_diffusion, const bool has_coefficients)
    {
      using namespace internal;
      const dealii::Point<dim> shear(sample.friction -
                                     (sample.friction * sample.normal) * sample.normal);
      std::string row = csv_field(surface.name);
      append_point(row, sample.position);
      append_numbers(row, &sample.pressure, 1);
      if (has_diffusion)
      {
        append_point(row, shear);
        append_numbers(row, &sample.heat_flux, 1);
      }
      append_point(row, dealii::Point<dim>(sample.normal));
      append_numbers(row, &sample.area, 1);

      const double unit = surface.dynamic_pressure > 0. ? surface.dynamic_pressure : std::nan("");
      const double angle = surface.angle_of_attack * dealii::numbers::PI / 180.;
      const double downstream =
          shear[0] * std::cos(angle) + (dim > 1 ? shear[dim > 1] * std::sin(angle) : 0.);
      const std::array coefficients = {(sample.pressure - surface.reference_pressure) / unit,
                                       (downstream < 0. ? -1. : 1.) * shear.norm() / unit};
      append_numbers(row, coefficients.data(), has_coefficients ? 2 : 0);
      return row + '\n';
    }
  } // namespace

  template <int dim>
  void write_surfaces(const std::filesystem::path &path, const SolutionView<dim> &solution,
                      const std::vector<Surface> &surfaces)
  {
    using namespace internal;
    MPI_Comm communicator = solution.mesh.communicator();
    const bool has_diffusion = solution.solver.physics().features().has_diffusion;
    const bool has_coefficients =
        std::any_of(surfaces.begin(), surfaces.end(),
                    [](const Surface &surface) { return surface.dynamic_pressure > 0.; });
    const auto diffusion = solution.solver.boundary_diffusion();
    const auto touching = solution.solver.boundary_states();
    std::string text = "surface" + csv_axes(dim) + ",p" +
                       (has_diffusion ? csv_axes(dim, "shear_") + ",heat_flux" : "") +
                       csv_axes(dim, "normal_") + (has_coefficients ? ",area,cp,cf\n" : ",area\n");
    for (const Surface &surface : surfaces)
    {
      WallSampler<dim> wall(solution, surface.on, "the surface " + quote(surface.name));
      const auto &samples = wall.evaluate(diffusion, touching);
      std::vector<FaceRows> own, all;
      auto sample = samples.begin();
      for (const auto &[cell, number] : wall.sampled_faces())
      {
        FaceRows &face = own.emplace_back();
        for (std::size_t q = 0; q < samples.size() / wall.sampled_faces().size(); ++q)
          face.rows.push_back(row_of<dim>(surface, *sample++, has_diffusion, has_coefficients));
        if constexpr (dim == 2)
        {
          for (int d = 0; d < dim; ++d)
          {
            face.start[d] = cell->face(number)->vertex(0)[d];
            face.end[d] = cell->face(number)->vertex(1)[d];
          }
          if (number == 0 || number == 3)
            face.reverse();
        }
      }
      for (const std::vector<FaceRows> &of_rank : dealii::Utilities::MPI::gather(communicator, own))
        all.insert(all.end(), of_rank.begin(), of_rank.end());
      for (const FaceRows &face : dim == 2 ? along_the_wall(all) : all)
        text += join(face.rows, "");
    }
    on_first_rank(communicator, [&] { write_atomically(path, text); });
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template void write_surfaces(const std::filesystem::path &, const SolutionView<dim> &,           \
                               const std::vector<Surface> &);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes
