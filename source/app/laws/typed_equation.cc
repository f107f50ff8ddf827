#include <noes/app/detail/entries.h>
#include <noes/app/detail/typed_equation.h>
#include <noes/app/problem.h>
#include <noes/laws/detail/typed_system.h>
#include <noes/output/detail/file.h>
#include <noes/scheme/detail/solver_factory.h>

namespace noes::internal
{
  namespace
  {
    BuiltInLaw module_law_of(const TypedSystem &system)
    {
      return {name_of_typed_law, system.dim, "", "System", "", "", {}, code_of(system)};
    }

    template <int dim>
    class TypedEquation : public Equation<dim>
    {
    public:
      void add_parameters(dealii::ParameterHandler &prm) override { text.add_parameters(prm); }

      void prepare(const EquationContext &context) override
      {
        constants = context.constants;
        own_physics = physics_of(system.emplace(text, dim, constants));
      }

      const Physics &physics() const override { return *own_physics; }
      bool is_typed() const override { return true; }

      LawReport check(const std::vector<std::vector<double>> &states) const override
      {
        return check_system(system.value(), states);
      }

      std::shared_ptr<const Kernels<dim>> make_kernels(const unsigned int degree) const override
      {
        require_degree(degree);
        void *const maker = LawModule{module_law_of(system.value()), degree}.load();
        return reinterpret_cast<std::shared_ptr<const Kernels<dim>> (*)(const Constants &)>(maker)(
            constants);
      }

      std::unique_ptr<Solver<dim>> make_solver(const SchemeSettings &settings,
                                               const Forcing<dim> &forcing) const override
      {
        return internal::make_solver(make_kernels(settings.degree), settings, forcing);
      }

    private:
      SystemText text;
      Constants constants;
      std::optional<TypedSystem> system;
      std::unique_ptr<Physics> own_physics;
    };
  } // namespace

  template <int dim>
  std::unique_ptr<Equation<dim>> make_typed_equation()
  {
    return std::make_unique<TypedEquation<dim>>();
  }

  BuiltInLaw typed_law_of(const ParameterFile &file)
  {
    SystemText text;
    const Entries entries(file, [&](auto &prm) { text.add_parameters(prm); });
    return module_law_of(TypedSystem(text, read_dimension(file), entries.constants()));
  }

  void save_plugin(const ParameterFile &file, const std::string &name,
                   const std::filesystem::path &folder)
  {
    if (!is_same_choice(law_name(file), name_of_typed_law))
      throw InputError("Equation/Name: only a system is typed, and can be saved as a plugin.");
    const BuiltInLaw law = typed_law_of(file);
    const std::map<std::string, std::string> texts = {
        {name + ".cc", "#include <noes/app/plugin.h>\n" + law.code +
                           "\ntemplate <int>\nusing SystemIn = System;\n\nNOES_PLUGIN(\"" + name +
                           "\", SystemIn, " + std::to_string(law.dim) + ")\n"},
        {"CMakeLists.txt", "cmake_minimum_required(VERSION 3.22)\nproject(" + name +
                               " CXX)\n\nfind_package(noes REQUIRED)\nnoes_add_plugin(" + name +
                               ' ' + name + ".cc)\n"}};
    std::error_code error;
    for (const auto &text : texts)
      if (std::filesystem::exists(folder / text.first, error))
        throw InputError((folder / text.first).string() +
                         " exists already. Name another folder with --output.");
    std::filesystem::create_directories(folder, error);
    for (const auto &[file_name, text] : texts)
      write_atomically(folder / file_name, text);
  }

  template std::unique_ptr<Equation<1>> make_typed_equation();
  template std::unique_ptr<Equation<2>> make_typed_equation();
  template std::unique_ptr<Equation<3>> make_typed_equation();
} // namespace noes::internal
