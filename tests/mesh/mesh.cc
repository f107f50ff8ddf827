#include "sample_meshes.h"

#include <noes/base/errors.h>

#include <gtest/gtest.h>

#include <random>

namespace
{
  using namespace noes;

  template <int dim>
  std::string refusal(const MeshSettings &settings)
  {
    try
    {
      const Mesh<dim> mesh(MPI_COMM_WORLD, settings);
    }
    catch (const InputError &error)
    {
      return error.what();
    }
    return "accepted";
  }

#define EXPECT_REFUSAL(dim, settings, words)                                                       \
  EXPECT_PRED_FORMAT2(testing::IsSubstring, words, refusal<dim>(settings))

  template <int dim>
  double side_length(const Mesh<dim> &mesh, const std::string &name)
  {
    const dealii::FE_DGQ<dim> element(0);
    dealii::FEFaceValues<dim> values(mesh.mapping(), element, dealii::QGauss<dim - 1>(4),
                                     dealii::update_JxW_values);
    double sum = 0.;
    for (const auto &cell : mesh.owned_cells())
      for (const unsigned int f : cell->face_indices())
        if (mesh.boundaries().at(name).count(cell->face(f)->boundary_id()) != 0)
        {
          values.reinit(cell, f);
          for (const double weight : values.get_JxW_values())
            sum += weight;
        }
    return dealii::Utilities::MPI::sum(sum, mesh.communicator());
  }

  /// A parallelogram of area 1 in two halves of opposite orientation, with the line between them
  /// tagged, at z = 5.
  const std::string parallelogram = R"(
    Point(1) = {0, 0, 5}; Point(2) = {0.5, 0, 5}; Point(3) = {1, 0, 5};
    Point(4) = {1.3, 1, 5}; Point(5) = {0.8, 1, 5}; Point(6) = {0.3, 1, 5};
    For i In {1:6}
      Line(i) = {i, i % 6 + 1};
    EndFor
    Line(7) = {2, 5};
    Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
    Curve Loop(2) = {7, -4, -3, -2}; Plane Surface(2) = {2};
    Transfinite Curve {1:7} = 3; Transfinite Surface {1, 2};
    Physical Curve("west") = {6}; Physical Curve("east") = {3}; Physical Curve("cut") = {7};
    Physical Curve("south") = {1, 2}; Physical Surface("gas") = {1, 2};
  )";
  const std::string quadrilaterals = "Recombine Surface {1, 2};";
} // namespace

TEST(Box, is_a_small_coarse_mesh_refined_in_parallel)
{
  MeshSettings settings;
  settings.upper_corner = {4., 1., 0.};
  settings.cells = {48, 16, 1};
  const Mesh<2> mesh(MPI_COMM_WORLD, settings);
  EXPECT_EQ(mesh.triangulation().n_cells(0), 3U);
  EXPECT_EQ(mesh.triangulation().n_global_active_cells(), 48U * 16U);
  EXPECT_NEAR(volume(mesh), 4., 1e-12);
  EXPECT_NEAR(side_length(mesh, "top"), 4., 1e-12);
  EXPECT_NEAR(side_length(mesh, "left"), 1., 1e-12);
}

TEST(Box, periodic_line_may_have_fewer_cells_than_parallel_ranks)
{
  MeshSettings settings;
  settings.cells[0] = 2;
  settings.periodic[0] = true;
  const Mesh<1> mesh(MPI_COMM_WORLD, settings);
  EXPECT_NEAR(volume(mesh), 1., 1e-14);
  EXPECT_TRUE(mesh.boundaries().empty());
  EXPECT_EQ(mesh.triangulation().begin()->periodic_neighbor(0)->index(), 1);
}

TEST(Box, periodic_neighbours_in_3d_are_translates_after_refinement_in_parallel)
{
  MeshSettings settings;
  settings.cells = {4, 4, 12};
  settings.periodic = {true, true, true};
  const Mesh<3> mesh(MPI_COMM_WORLD, settings);
  for (const auto &cell : mesh.owned_cells())
    for (const unsigned int f : cell->face_indices())
      if (cell->at_boundary(f))
      {
        const auto other = cell->periodic_neighbor(f);
        dealii::Point<3> image = cell->face(f)->center();
        image[f / 2] = 1. - image[f / 2];
        ASSERT_FALSE(other->is_artificial());
        EXPECT_LT(image.distance(other->face(cell->periodic_neighbor_face_no(f))->center()), 1e-14);
      }
}

TEST(Box, periodic_sides_take_no_condition)
{
  MeshSettings settings;
  settings.cells = {2, 3, 4};
  settings.periodic = {false, true, true};
  const Mesh<3> mesh(MPI_COMM_WORLD, settings);
  EXPECT_EQ(mesh.periodic_boundaries(), (std::set<std::string>{"bottom", "top", "back", "front"}));
  EXPECT_EQ(mesh.boundaries().size(), 2U);
}

TEST(Box, tells_its_size_before_it_is_built)
{
  MeshSettings settings;
  settings.cells = {1000000, 3000000, 1};
  const auto refuse = [](const MeshSize &size)
  {
    EXPECT_EQ(size.n_cells, 3e12);
    throw InputError("too large");
  };
  EXPECT_THROW(Mesh<2>(MPI_COMM_WORLD, settings, refuse), InputError);
  settings.cells[1] = 0;
  EXPECT_REFUSAL(2, settings, "at least one cell in y");
}

TEST(Box, fingerprint_tells_meshes_apart_on_any_number_of_parallel_ranks)
{
  std::vector<MeshSettings> variants(5);
  variants[1].cells = {2, 2, 1};
  variants[2].cells = {2, 1, 1};
  variants[3].upper_corner[1] = 2.;
  variants[4].periodic[0] = true;
  std::set<std::uint64_t> fingerprints;
  for (const MeshSettings &settings : variants)
    for (MPI_Comm communicator : {MPI_COMM_WORLD, MPI_COMM_SELF})
      fingerprints.insert(Mesh<2>(communicator, settings).fingerprint());
  EXPECT_EQ(fingerprints.size(), variants.size());
}

TEST(Gmsh, every_format_gives_curved_cells_and_named_sides_in_parallel)
{
  for (const std::string format :
       {"Mesh.MshFileVersion = 2.2;", "Mesh.MshFileVersion = 2.2; Mesh.Binary = 1;", "",
        "Mesh.Binary = 1;", "Mesh.SecondOrderIncomplete = 1;", "Mesh.ElementOrder = 3;",
        "Reverse Surface {1};"})
  {
    SCOPED_TRACE(format);
    const Mesh<2> mesh(MPI_COMM_WORLD, MeshFile(ring_2d + format, 2).settings);
    // Straight cells would miss these by 1e-2.
    EXPECT_NEAR(volume(mesh), ring_area, 2e-4);
    EXPECT_NEAR(side_length(mesh, "inner arc"), M_PI / 2., 2e-4);
    EXPECT_NEAR(side_length(mesh, "arcs"), 3. * M_PI / 2., 2e-4);
    EXPECT_NEAR(side_length(mesh, "77"), 1., 1e-12);
    EXPECT_NEAR(side_length(mesh, "unnamed"), 1., 1e-12);
  }
}

TEST(Gmsh, refined_curved_cells_fill_their_parents_exactly_in_parallel)
{
  MeshFile file(ring_3d, 3);
  const double coarse = volume(Mesh<3>(MPI_COMM_WORLD, file.settings));
  EXPECT_NEAR(coarse, ring_area, 2e-3);
  file.settings.refinements = 2;
  EXPECT_NEAR(volume(Mesh<3>(MPI_COMM_WORLD, file.settings)), coarse, 1e-12);
  file.settings.allow_curved_cells = false;
  EXPECT_FALSE(Mesh<3>(MPI_COMM_WORLD, file.settings).is_curved());
}

TEST(Gmsh, cells_of_either_orientation_and_tagged_interior_faces_are_accepted)
{
  const MeshFile file(parallelogram + quadrilaterals + "Mesh.ElementOrder = 2;", 2);
  const Mesh<2> mesh(MPI_COMM_WORLD, file.settings);
  EXPECT_FALSE(mesh.is_curved());
  EXPECT_NEAR(volume(mesh), 1., 1e-14);
  EXPECT_EQ(mesh.boundaries().count("cut"), 0U);
}

TEST(Gmsh, periodic_neighbours_are_translates_after_refinement)
{
  MeshFile file(parallelogram + quadrilaterals, 2);
  file.settings.periodic_sides = {{"west", "east"}};
  file.settings.periodic[1] = true;
  file.settings.refinements = 2;
  const Mesh<2> mesh(MPI_COMM_WORLD, file.settings);
  EXPECT_TRUE(mesh.boundaries().empty());
  for (const auto &cell : mesh.owned_cells())
    for (const unsigned int f : cell->face_indices())
      if (cell->at_boundary(f))
      {
        const auto image = cell->periodic_neighbor(f)->face(cell->periodic_neighbor_face_no(f));
        const dealii::Tensor<1, 2> shift = image->center() - cell->face(f)->center();
        EXPECT_NEAR(shift.norm(), std::abs(shift[1]) < 0.5 ? 1. : std::hypot(0.3, 1.), 1e-14);
      }

  file.settings.periodic_sides = {{"west", "south"}};
  EXPECT_REFUSAL(2, file.settings, "2 and 4 faces");
  file.settings.periodic_sides = {{"west", "eats"}};
  EXPECT_REFUSAL(2, file.settings, "no side 'eats'");
}

TEST(Gmsh, triangles_and_mixed_cells_are_split_with_their_curved_sides_and_names_in_parallel)
{
  for (const std::string cells : {"Mesh.RecombineAll = 0;", "Mesh.RecombinationAlgorithm = 0;"})
  {
    const Mesh<2> mesh(MPI_COMM_WORLD,
                       MeshFile(ring_2d + cells + "Mesh.SubdivisionAlgorithm = 0;", 2).settings);
    EXPECT_EQ(mesh.notes().size(), 1U);
    EXPECT_NEAR(volume(mesh), ring_area, 1e-3);
    EXPECT_NEAR(side_length(mesh, "inner arc"), M_PI / 2., 1e-3);
    EXPECT_NEAR(side_length(mesh, "unnamed"), 1., 1e-12);
  }
}

TEST(Gmsh, tetrahedra_and_prisms_are_split_with_their_names)
{
  for (const std::string layers : {"", "Layers{2}; Recombine;"})
  {
    const std::string box =
        "SetFactory(\"OpenCASCADE\"); Rectangle(1) = {0, 0, 0, 2, 1}; Mesh.MeshSizeMin = 1;"
        "Extrude {0, 0, 3} { Surface{1}; " +
        layers +
        " }"
        "Physical Surface(\"floor\") = {1}; Physical Surface(\"walls\") = {2:6}; Physical "
        "Volume(1) = {1};";
    const Mesh<3> mesh(MPI_COMM_WORLD, MeshFile(box, 3).settings);
    EXPECT_NEAR(volume(mesh), 6., 1e-12);
    EXPECT_EQ(mesh.boundaries().size(), 2U); // a face that lost its neighbour would be unnamed
  }
}

TEST(Gmsh, each_higher_order_follows_an_arc_more_closely)
{
  const auto miss = [](const std::string &order)
  {
    return std::abs(
        volume(Mesh<2>(MPI_COMM_WORLD,
                       MeshFile(ring_2d + "Mesh.ElementOrder = " + order + ";", 2).settings)) -
        ring_area);
  };
  EXPECT_LT(miss("3"), miss("2") / 3.);
  EXPECT_LT(miss("4"), miss("3") / 30.);

  // Checkpoints of such meshes may hold them at second order.
  MeshFile file(ring_2d + "Mesh.ElementOrder = 4;", 2);
  const std::uint64_t fingerprint = Mesh<2>(MPI_COMM_WORLD, file.settings).fingerprint();
  file.settings.highest_order = 2;
  EXPECT_EQ(Mesh<2>(MPI_COMM_WORLD, file.settings).fingerprint(), fingerprint);
}

TEST(Gmsh, other_meshes_are_refused_with_advice_in_parallel)
{
  EXPECT_REFUSAL(2, MeshFile(ring_3d, 3).settings, "three-dimensional");
  EXPECT_REFUSAL(3, MeshFile(ring_2d, 2).settings, "no 3D cells");
  EXPECT_REFUSAL(
      3,
      MeshFile("SetFactory(\"OpenCASCADE\"); Box(1) = {0,0,0,1,1,1}; Recombine Surface{1};", 3)
          .settings,
      "pyramids");
}

TEST(Gmsh, inverted_cells_are_refused)
{
  const MeshFile file(ring_2d, 2);
  const auto write = [&](const std::string &last_nodes)
  {
    std::ofstream(file.settings.file)
        << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n6\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n"
        << last_nodes << "$EndNodes\n$Elements\n2\n1 3 2 1 1 1 2 3 4\n2 3 2 1 1 2 5 6 3\n"
        << "$EndElements\n";
    return file.settings;
  };
  EXPECT_REFUSAL(2, write("5 2 0 0\n6 2 1 0\n"), "accepted");
  EXPECT_REFUSAL(2, write("5 2 1 0\n6 2 0 0\n"), "inverted or not convex");
  EXPECT_REFUSAL(2, write("5 0.5 0 0\n6 0.5 1 0\n"), "overlaps its neighbour");
  EXPECT_REFUSAL(2, write("5 2 0 0\n6 2 1 0.1\n"), "constant z");
  EXPECT_REFUSAL(2, write("5 2,0 0 0\n6 2 1 0\n"), "line 10 has a decimal comma");
}

TEST(Gmsh, no_file_is_run_as_a_script)
{
  const MeshFile file(ring_2d, 2);
  const std::string trace = file.settings.file + ".trace", options = file.settings.file + ".opt";
  const std::string script = "Printf(\"ran\") > \"" + trace + "\";\n";
  std::ofstream(options) << script;
  EXPECT_REFUSAL(2, file.settings, "accepted");
  std::ofstream(file.settings.file) << script;
  EXPECT_REFUSAL(2, file.settings, "no Gmsh mesh");
  std::ofstream(file.settings.file) << "$MeshFormat\n2.2 0 8\n" << script << "$EndElements\n";
  EXPECT_REFUSAL(2, file.settings, file.settings.file);
  EXPECT_FALSE(std::filesystem::remove(trace));
  std::filesystem::remove(options);
}

TEST(Gmsh, randomly_edited_files_are_read_or_refused)
{
  const char *setting = std::getenv("NOES_RANDOM_EDITS");
  const int n_edits = setting != nullptr ? std::stoi(setting) : 25;
  const std::vector<std::string> words = {"0", "-1", "7", "1e308", "nan", "4000000000", "\n", "$"};
  std::mt19937 random(5);
  for (const std::string format : {"", "Mesh.Binary = 1;", "Mesh.MshFileVersion = 2.2;",
                                   "Mesh.MshFileVersion = 2.2; Mesh.Binary = 1;"})
  {
    MeshFile file(ring_2d + format + "Mesh.MeshSizeMax = 2;", 2);
    file.settings.refinements = 1;
    std::ifstream stream(file.settings.file);
    const std::string original(std::istreambuf_iterator<char>(stream), {});
    int n_refused = 0;
    for (int edit = 0; edit < n_edits; ++edit)
    {
      std::string bytes = original;
      const std::size_t place = random() % bytes.size();
      if (edit % 3 == 0)
        bytes[place] = static_cast<char>(random());
      else
        bytes.replace(place, random() % (edit % 3 == 1 ? 3 : 40), words[random() % words.size()]);
      std::ofstream(file.settings.file) << bytes;
      if (const std::string message = refusal<2>(file.settings); message != "accepted")
      {
        EXPECT_EQ(message.find(file.settings.file), 0U) << message;
        ++n_refused;
      }
    }
    EXPECT_GT(n_refused, 0);
  }
}
