#include <noes/app/detail/field.h>
#include <noes/app/detail/read_boundary.h>

namespace noes::internal
{
  namespace
  {
    /// Makes the boundary's data the sum of what it was and of this entry's part.
    template <int dim>
    void add_data(const Entries &entries, const Equation<dim> &equation, const std::string &path,
                  const DataEntry &entry, const int n_components, NamedBoundary<dim> &boundary)
    {
      const bool is_vector = entry.part == DataEntry::Part::vector;
      const int first = is_vector ? 1 : entry.part == DataEntry::Part::pressure ? dim + 1 : 0;
      if (const int last = is_vector ? dim : first; last >= n_components)
        throw InputError(path + ": this law has too few variables to take it.");
      std::vector<std::string> components = {"u", "v", "w"};
      components.resize(dim);
      const TypedField<dim> field(entries, equation, path,
                                  is_vector ? components : std::vector{fold_name(entry.name)});
      if (boundary.type == BoundaryType::discharge && field.depends_on_place())
        throw InputError(path + ": it is that of the whole boundary, and may depend on t alone.");
      boundary.depends_on_time = boundary.depends_on_time || field.depends_on_time();
      boundary.state =
          [=, rest = boundary.state](const dealii::Point<dim> &x, const double time, double *data)
      {
        rest(x, time, data);
        field(x, time, data + first);
        if (!is_vector && entry.part != DataEntry::Part::number && data[first] <= 0.)
          throw InputError(path + ": it is not positive at " + describe_place(x, time) + ".");
      };
    }
  } // namespace

  template <int dim>
  NamedBoundary<dim> read_boundary(const Entries &entries, const Equation<dim> &equation,
                                   const std::string &name,
                                   const std::vector<std::string> &primitive)
  {
    const std::string section = "Boundary " + name + "/";
    NamedBoundary<dim> boundary = {name, split(entries.text(section + "On"), ','),
                                   static_cast<BoundaryType>(entries.choice(section + "Type"))};
    boundary.depends_on_time = false;
    if (takes_state(boundary.type))
    {
      const TypedField<dim> state(entries, equation, section + "State", primitive);
      boundary.state = state.template as<PrimitiveFunction<dim>>(entries.constants());
      boundary.depends_on_time = state.depends_on_time();
    }
    // The data have the place of a state, and so no more room than that.
    const int n_tracers = equation.needs_data_range() ? 0 : equation.physics().features().n_tracers;
    const int n_components = static_cast<int>(primitive.size()) - n_tracers;
    if (takes_data(boundary.type))
    {
      const std::string fault = equation.needs_data_range()
                                    ? "a scalar law has no boundary of this type"
                                    : lack_of(boundary.type, equation.physics());
      if (!fault.empty())
        throw InputError(section + "Type: " + fault + ".");
      boundary.state = [n_components](const dealii::Point<dim> &, double, double *data)
      { std::fill_n(data, n_components, 0.); };
    }
    for (const DataEntry &entry :
         of_boundary(boundary.type, [](auto type) { return type.entries; }))
      if (entry.name != nullptr && (entry.is_needed || !entries.text(section + entry.name).empty()))
      {
        add_data(entries, equation, section + entry.name, entry, n_components, boundary);
        // A density and a velocity alone have no temperature.
        entries.used_only_if(entry.part != DataEntry::Part::temperature || n_components > dim + 1,
                             section, {entry.name});
      }

    if (n_tracers > 0 && !takes_state(boundary.type) && !is_wall(boundary.type) &&
        !entries.text(section + "Tracers").empty())
    {
      const TypedField<dim> ratios(entries, equation, section + "Tracers",
                                   {primitive.end() - n_tracers, primitive.end()});
      boundary.tracers = ratios;
      boundary.depends_on_time = boundary.depends_on_time || ratios.depends_on_time();
    }

    if (!entries.text(section + "Where").empty())
    {
      const TypedField<dim> where(entries, equation, section + "Where", {"the condition"});
      boundary.where = [where](const dealii::Point<dim> &point, const double time)
      { return where.holds(point, time); };
      boundary.depends_on_time = boundary.depends_on_time || where.depends_on_time();
    }
    return boundary;
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template NamedBoundary<dim> read_boundary(const Entries &, const Equation<dim> &,                \
                                            const std::string &,                                   \
                                            const std::vector<std::string> &);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes::internal
