#include <noes/app/detail/case_notes.h>
#include <noes/app/simulation.h>
#include <noes/base/detail/text.h>

#include <iomanip>
#include <iostream>
#include <sstream>

namespace noes
{
  using namespace internal;

  namespace
  {
    /// The errors on one mesh. `resolution` is proportional to one over its cells' width.
    struct Row
    {
      unsigned int label;
      double resolution;
      RunResult result;
    };

    constexpr std::array<std::pair<const char *, double ErrorNorms::*>, 3> norms = {
        {{"L1", &ErrorNorms::l1}, {"L2", &ErrorNorms::l2}, {"max", &ErrorNorms::max}}};

    /// Not finite for the first row, or if an error is zero.
    double order(const std::vector<Row> &rows, const std::size_t i, const std::size_t variable,
                 double ErrorNorms::*norm)
    {
      if (i == 0)
        return NAN;
      return std::log(rows[i - 1].result.errors[variable].*norm /
                      (rows[i].result.errors[variable].*norm)) /
             std::log(rows[i].resolution / rows[i - 1].resolution);
    }

    std::string to_csv(const std::vector<Row> &rows, const std::string &label)
    {
      std::string csv = label;
      for (const ErrorNorms &error : rows[0].result.errors)
        for (const auto &norm : norms)
          for (const char *const suffix : {"", "_order"})
            csv += "," + error.variable + "_" + norm.first + suffix;
      csv += ",steps,stepping_seconds\n";

      for (std::size_t i = 0; i < rows.size(); ++i)
      {
        const RunResult &result = rows[i].result;
        csv += std::to_string(rows[i].label);
        for (std::size_t m = 0; m < result.errors.size(); ++m)
          for (const auto &norm : norms)
          {
            const double rate = order(rows, i, m, norm.second);
            csv += "," + to_text(result.errors[m].*norm.second) + "," +
                   (std::isfinite(rate) ? to_text(rate) : "");
          }
        csv += "," + std::to_string(result.counters.n_steps) + "," +
               to_text(result.counters.stepping_seconds, 4) + "\n";
      }
      return csv;
    }

    /// Prints row `i` for one variable, under a heading if it is the first.
    void print_row(const std::vector<Row> &rows, const std::size_t i, const std::size_t variable,
                   const std::string &label)
    {
      std::ostringstream out;
      out.imbue(std::locale::classic());
      if (i == 0)
      {
        out << "Error of " << rows[0].result.errors[variable].variable << "\n"
            << std::setw(11) << label;
        for (const auto &norm : norms)
          out << std::setw(12) << norm.first << std::setw(7) << "order";
        out << "\n";
      }
      out << std::setw(11) << rows[i].label;
      for (const auto &norm : norms)
      {
        out << std::scientific << std::setprecision(3) << std::setw(12)
            << rows[i].result.errors[variable].*norm.second << std::setw(7);
        if (const double rate = order(rows, i, variable, norm.second); std::isfinite(rate))
          out << std::fixed << std::setprecision(2) << rate;
        else
          out << "-";
      }
      std::cout << out.str() << std::endl;
    }

    template <int dim>
    void check_study(const Problem<dim> &problem, const MeshSequence &meshes)
    {
      if (meshes.cells.empty() == meshes.refinements.empty())
        throw InputError("A convergence study needs either --cells or --refinements.");
      if (!meshes.cells.empty() && !problem.mesh.file.empty())
        throw InputError("Mesh/File: --cells is for boxes. Use --refinements, as in 0,1,2.");
      if (problem.exact_solution == ExactSolution::none ||
          (problem.exact_solution == ExactSolution::given && !problem.exact_state))
        throw InputError("Exact solution: a convergence study needs one.");
      if (problem.max_steps > 0)
        throw InputError(
            "Maximum steps: every run of a convergence study must reach the end time.");
    }

    template <int dim>
    Row run_on(MPI_Comm communicator, Problem<dim> problem, const bool by_cells,
               const unsigned int label)
    {
      const double factor = static_cast<double>(label) / problem.mesh.cells[0];
      if (by_cells)
        for (unsigned int &cells : problem.mesh.cells)
          cells = static_cast<unsigned int>(
              std::clamp(std::round(factor * cells), 1., static_cast<double>(INT32_MAX)));
      else
        problem.mesh.refinements = label;
      problem.n_frames = 0;
      return {label, by_cells ? label : std::exp2(label),
              Simulation<dim>(communicator, problem).run()};
    }
  } // namespace

  std::vector<RunResult> converge(MPI_Comm communicator, const ParameterFile &file,
                                  const MeshSequence &meshes, const RunOptions &options)
  {
    int rank = 0;
    MPI_Comm_rank(communicator, &rank);
    const bool speaks = options.verbose && rank == 0;
    const bool by_cells = !meshes.cells.empty();
    const std::string label = by_cells ? "cells" : "refinements";

    std::vector<Row> rows;
    const auto study = [&](const auto &problem)
    {
      check_study(problem, meshes);
      if (speaks)
        print_notes(problem.notes);
      std::optional<OutputFolder> folder;
      if (!options.folder.empty())
        folder.emplace(communicator, options.folder, options.mode);
      for (const unsigned int size : by_cells ? meshes.cells : meshes.refinements)
      {
        rows.push_back(run_on(communicator, problem, by_cells, size));
        if (folder && rows.size() == 1)
          folder->write("parameters.prm", problem.parameter_text);
        if (folder)
          folder->write("convergence.csv", to_csv(rows, label));
        if (speaks)
          print_row(rows, rows.size() - 1, 0, label);
      }
    };
    with_problem(communicator, file, study);

    std::vector<RunResult> results(rows.size());
    std::transform(rows.begin(), rows.end(), results.begin(),
                   [](const Row &row) { return row.result; });
    if (speaks)
      for (std::size_t variable = 1; variable < results[0].errors.size(); ++variable)
        for (std::size_t i = 0; i < rows.size(); ++i)
          print_row(rows, i, variable, label);
    if (speaks && !options.folder.empty())
      std::cout << "Saved as " << (options.folder / "convergence.csv").string() << std::endl;
    return results;
  }
} // namespace noes
