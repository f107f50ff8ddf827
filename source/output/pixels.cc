#include <noes/base/detail/text.h>
#include <noes/base/errors.h>
#include <noes/output/detail/pixels.h>

namespace noes::internal
{
  namespace
  {
    /// Each takes some 90 bytes on every rank.
    constexpr double max_pixels = 5e7;

    /// Of a pixel, or of a cell.
    constexpr double pixel_round_off = 1e-7;
  } // namespace

  template <int dim>
  GridLayout layout_over(const Mesh<dim> &mesh, const double spacing)
  {
    std::optional<dealii::BoundingBox<dim>> box;
    for (const auto &cell : mesh.triangulation().cell_iterators_on_level(0))
      if (const auto own = mesh.mapping().get_bounding_box(cell); box)
        box->merge_with(own);
      else
        box = own;

    GridLayout layout = {{}, {}, {spacing, spacing}};
    std::array<double, 2> counts = {};
    for (int d = 0; d < std::min(dim, 2); ++d)
    {
      const double first = std::floor(box->lower_bound(d) / spacing + pixel_round_off);
      counts[d] = std::max(std::ceil(box->upper_bound(d) / spacing - pixel_round_off) - first, 1.);
      layout.corner[d] = first * spacing;
    }
    if (!(counts[0] * counts[1] <= max_pixels))
      throw InputError("the maps would have " + to_text(counts[0] * counts[1], 3) +
                       " cells, and the limit is " + to_text(max_pixels) + ".");
    layout.n_cells = {static_cast<int>(counts[0]), static_cast<int>(counts[1])};
    return layout;
  }

  template <int dim>
  std::vector<Pixel> pixels_in(const Mesh<dim> &mesh, const typename Mesh<dim>::Cell &cell,
                               const GridLayout &layout)
  {
    // A curved cell may bulge out of the box round its nodes.
    constexpr double bulge = 0.1;
    const dealii::BoundingBox<dim> box = mesh.mapping().get_bounding_box(cell);
    std::array<std::array<int, 2>, 2> range = {};
    for (int d = 0; d < std::min(dim, 2); ++d)
    {
      const auto place = [&](const double x)
      { return (x - layout.corner[d]) / layout.spacing[d] - 0.5; };
      const double margin = bulge * box.side_length(d);
      range[d] = {
          std::max<int>(std::ceil(place(box.lower_bound(d) - margin)), 0),
          std::min<int>(std::floor(place(box.upper_bound(d) + margin)) + 1., layout.n_cells[d])};
    }

    std::vector<dealii::Point<dim>> centres;
    std::vector<std::size_t> indices;
    for (int j = range[1][0]; j < range[1][1]; ++j)
      for (int i = range[0][0]; i < range[0][1]; ++i)
      {
        dealii::Point<dim> &x = centres.emplace_back();
        x[dim - 1] = layout.corner[1] + (j + 0.5) * layout.spacing[1];
        x[0] = layout.corner[0] + (i + 0.5) * layout.spacing[0];
        indices.push_back(static_cast<std::size_t>(layout.n_cells[1] - 1 - j) * layout.n_cells[0] +
                          i);
      }
    std::vector<dealii::Point<dim>> places(centres.size());
    if (!centres.empty())
      mesh.mapping().transform_points_real_to_unit_cell(cell, centres, places);

    std::vector<Pixel> pixels;
    for (std::size_t p = 0; p < places.size(); ++p)
      if (dealii::GeometryInfo<dim>::is_inside_unit_cell(places[p], pixel_round_off))
        pixels.push_back({indices[p], {places[p][0], places[p][dim - 1]}});
    return pixels;
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template GridLayout layout_over(const Mesh<dim> &, double);                                      \
  template std::vector<Pixel> pixels_in(const Mesh<dim> &, const Mesh<dim>::Cell &,                \
                                        const GridLayout &);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes::internal
