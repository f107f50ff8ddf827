#pragma once

#include <noes/mesh/mesh.h>

#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_values.h>

#include <gmsh.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

/// A quarter of the ring between the radii 1 and 2, in unstructured quadrilaterals.
inline const std::string ring = R"(
  Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
  Point(4) = {0, 2, 0}; Point(5) = {0, 1, 0};
  Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2};
  Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
  Mesh.MeshSizeMax = 0.7; Mesh.RecombineAll = 1; Mesh.SubdivisionAlgorithm = 1;
  Mesh.ElementOrder = 2;
)";
inline const std::string ring_2d = ring + R"(
  Physical Curve("inner arc") = {4}; Physical Curve("arcs") = {2, 4}; Physical Curve(77) = {1};
  Physical Surface("gas") = {1}; Physical Surface("again") = {1};
)";
/// The same, one unit thick.
inline const std::string ring_3d = ring + R"(
  Mesh.MeshSizeMax = 2; Mesh.SubdivisionAlgorithm = 2;
  Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; }
  Physical Volume("gas") = {1};
)";
inline const double ring_area = 3. * M_PI / 4.;

/// The mesh of a Gmsh script, in a file for as long as the object lives.
class MeshFile
{
public:
  MeshFile(const std::string &script, const int dim)
  {
    const std::string stem =
        std::filesystem::temp_directory_path() / ("noes-mesh-" + std::to_string(getpid()));
    settings.file = stem + ".msh";
    std::ofstream(stem + ".geo") << script << '\n';
    gmsh::initialize(0, nullptr, false);
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::open(stem + ".geo");
    gmsh::model::mesh::generate(dim);
    gmsh::write(settings.file);
    gmsh::finalize();
    std::filesystem::remove(stem + ".geo");
  }

  ~MeshFile() { std::filesystem::remove(settings.file); }

  noes::MeshSettings settings;
};

template <int dim>
double volume(const noes::Mesh<dim> &mesh)
{
  const dealii::FE_DGQ<dim> element(0);
  dealii::FEValues<dim> values(mesh.mapping(), element, dealii::QGauss<dim>(4),
                               dealii::update_JxW_values);
  double sum = 0.;
  for (const auto &cell : mesh.owned_cells())
  {
    values.reinit(cell);
    for (const double weight : values.get_JxW_values())
      sum += weight;
  }
  return dealii::Utilities::MPI::sum(sum, mesh.communicator());
}
