#pragma once

// How the statements of a parameter file reach a ParameterHandler.

#include <noes/app/parameter_file.h>
#include <noes/base/detail/entry_values.h>
#include <noes/base/expression.h>
#include <noes/mesh/settings.h>

#include <functional>

namespace dealii
{
  class ParameterHandler;
}

namespace noes::internal
{
  /// An entry as a ParameterHandler has it declared.
  struct Declaration
  {
    enum class Kind
    {
      text,
      number,
      integer,
      choice,
      path
    };

    std::string section, name, default_value, help;
    Kind kind = Kind::text;
    std::vector<std::string> choices; ///< also for a Boolean
    std::string allowed;              ///< such as "a number of at least 0"; empty for any text
    bool is_input_file = false;

    std::string path() const { return section.empty() ? name : section + "/" + name; }
  };

  /// In the order of their declaration.
  std::vector<Declaration> list_declarations(const dealii::ParameterHandler &prm);

  /// The kinds of section that take a name of the user's, as in `subsection Boundary inlet`.
  const std::vector<std::string> &named_section_kinds();

  /// Declares the entries of one such section, which is called `kind name`.
  void declare_named_section(dealii::ParameterHandler &prm, const std::string &kind,
                             const std::string &name);

  using LawDeclaration = std::function<void(dealii::ParameterHandler &)>;

  /// Declares all other entries. `declare_law` is called inside the Equation section.
  void declare_fixed_sections(dealii::ParameterHandler &prm, const LawDeclaration &declare_law);

  /// The checked values of all entries, by paths such as "Mesh/Cells". The message of an
  /// InputError starts with the path as the user wrote it, for `ParameterFile::locate()`.
  class Entries
  {
  public:
    /// Each costs a pass over the boundary or a search of the mesh.
    static constexpr std::size_t max_named_sections = 1000;

    Entries(const ParameterFile &file, const LawDeclaration &declare_law);
    ~Entries();

    const Constants &constants() const { return named_numbers; }
    const std::vector<Declaration> &declarations() const { return declared; }

    /// The names of the sections of one kind, in the order of their first appearance.
    std::vector<std::string> names_of(const std::string &kind) const;

    /// Numbers come evaluated, choices in their declared spelling, and paths absolute.
    std::string text(const std::string &path) const;
    double number(const std::string &path) const;
    bool flag(const std::string &path) const { return text(path) == "true"; }

    /// The place of the value among the entry's choices.
    unsigned int choice(const std::string &path) const;

    /// `n` numbers separated by commas. If `one_for_all`, a single one stands for `n` equal ones.
    std::vector<double> numbers(const std::string &path, unsigned int n, bool one_for_all) const;

    /// An entry counts as used once it has been read. This takes that back, for those whose values
    /// were only passed on.
    void used_only_if(bool condition, const std::string &section,
                      const std::vector<std::string> &names) const;

    /// A sentence for each statement that has no effect: it is overridden where that can hardly be
    /// meant, or its entry is neither used nor at its default. The law's own count as used.
    std::vector<std::string> notes() const;

    /// A parameter file with every value, that gives the same run from any folder.
    std::string to_parameter_file() const;

  private:
    void add_named_section(const std::string &section);
    void read_data(const std::string &name);
    std::string declared_section(const std::string &section) const;
    const Declaration &declaration_of(const ParameterFile::Statement &statement) const;
    void assign(const Declaration &declaration, const ParameterFile::Statement &statement);
    std::size_t index_of(const std::string &path) const;

    std::unique_ptr<dealii::ParameterHandler> prm;
    std::vector<Declaration> declared;
    std::map<std::string, std::size_t> index_by_folded_path;
    std::vector<std::pair<std::string, std::string>> named_sections;
    std::map<std::string, std::string> sections_by_folded_name;
    std::map<std::string, std::string> typed;
    std::map<std::size_t, std::string> origins; ///< of the entries that are not at their default
    mutable std::vector<bool> is_used;
    std::vector<std::string> overridden;
    Constants named_numbers;
  };

  /// `Equation/Name` as typed.
  std::string law_name(const ParameterFile &file);

  /// The built-in or registered law that a file names; or the variant of it that its entries need.
  template <int dim>
  std::string matched_law(const ParameterFile &file, bool with_variant);

  /// A number that is needed before the law is known, and with it the other entries.
  double read_number(const ParameterFile &file, const std::string &path);

  /// From a file whose paths are absolute, and whose law need not be known.
  MeshSettings read_mesh_alone(const ParameterFile &file, int dim);

  /// The reference lists the laws as in two dimensions, or in the one that this build has.
  constexpr int dimension_of_reference = NOES_WITH_2D ? 2 : NOES_WITH_1D ? 1 : 3;

  /// The law and the mesh, by entry, in a form that does not depend on how they were typed.
  std::vector<std::pair<std::string, std::string>> identity_of(const Entries &entries,
                                                               const MeshSettings &mesh, int dim);

  /// What an identity that lacks a name has meant by that.
  std::vector<std::pair<std::string, std::string>> default_identity(const Entries &entries);

  /// Whether `value` names `choice`, in any case and with - or _ for a space.
  bool is_same_choice(const std::string &value, const std::string &choice);

  /// The one of `choices` that `value` names.
  std::string match_choice(const std::string &value, const std::vector<std::string> &choices);
} // namespace noes::internal
