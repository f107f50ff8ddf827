#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace noes
{
  /// The statements of a parameter file, in deal.II's syntax, before they are given a meaning.
  /// A later statement overrides an earlier one. Nothing here communicates, and bad syntax gets
  /// an InputError with its line.
  ///
  /// The values go to a ParameterHandler, but its parser can't read the file: it knows only what
  /// has been declared, while the file itself decides on the law's entries and on the named
  /// sections. It also keeps no line for the faults that show later, in a mesh or an expression.
  class ParameterFile
  {
  public:
    /// Bytes in a file and all that it includes.
    static constexpr std::size_t max_size = 1U << 20U;
    static constexpr unsigned int max_include_depth = 16;

    /// An assignment or, if `entry` is empty, the start of a section.
    struct Statement
    {
      std::string section, entry, value;
      std::string origin;           ///< such as "sod.prm, line 3"
      std::filesystem::path folder; ///< what a path in `value` is relative to

      /// Such as "Mesh/Cells".
      std::string path() const;
    };

    /// No statements: every entry has its default.
    ParameterFile() = default;

    explicit ParameterFile(const std::filesystem::path &path);

    /// Adds the statements of `text`. Its paths are relative to the working directory.
    void parse(const std::string &text);

    /// Adds an assignment such as "Mesh/Cells = 400". Its paths are as for `parse()`.
    void set(const std::string &assignment);

    /// Changes one of the Constants, as in "degrees = 3". Those that follow from it change too.
    void set_constant(const std::string &assignment);

    const std::vector<Statement> &statements() const { return list; }

    /// The last statement with this path, in any letter case, or null.
    const Statement *find(const std::string &path) const;

    /// Puts the file before a message, and the line too if it starts like "Mesh/Cells: ".
    std::string locate(const std::string &message) const;

  private:
    void parse(const std::string &text, const std::filesystem::path &file,
               const std::string &outer_section, unsigned int depth);
    void include(const Statement &statement, unsigned int depth);

    std::vector<Statement> list;
    std::string name = "parameters";
    std::size_t n_bytes = 0;
  };

  namespace internal
  {
    /// The path that a statement's value names, which may be in quotes or have Windows' slashes.
    std::filesystem::path path_in(const ParameterFile::Statement &statement);
  } // namespace internal
} // namespace noes
