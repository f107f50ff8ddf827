#include <noes/app/detail/entries.h>
#include <noes/base/detail/data_function.h>
#include <noes/base/detail/text.h>

#include <deal.II/base/parameter_handler.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace noes::internal
{
  namespace
  {
    using Statement = ParameterFile::Statement;

    /// {"Boundary", "inlet"} for the section "boundary inlet"; no kind if it is of none.
    std::pair<std::string, std::string> kind_and_name(const std::string &section)
    {
      const std::string word = section.substr(0, section.find(' '));
      for (const std::string &kind : named_section_kinds())
        if (fold_name(kind) == fold_name(word))
          return {kind, trim(section.substr(word.size()))};
      return {"", trim(section.substr(word.size()))};
    }

    std::string normal_form(const Declaration &declaration, const Statement &statement,
                            const Constants &constants)
    {
      switch (declaration.kind)
      {
        case Declaration::Kind::number:
          return to_text(evaluate_constant(statement.value, constants));
        case Declaration::Kind::integer:
          // With all 17 digits, a whole number is written without an exponent.
          return to_text(evaluate_constant(statement.value, constants), 17);
        case Declaration::Kind::choice:
          return match_choice(statement.value, declaration.choices);
        case Declaration::Kind::path:
        {
          const std::filesystem::path path = path_in(statement);
          return path.empty() ? "" : std::filesystem::absolute(path).string();
        }
        default:
          return statement.value;
      }
    }

    std::vector<std::string> split_numbers(std::string list, const unsigned int n,
                                           const bool one_for_all)
    {
      const std::string typed = quote(list);
      if (list.size() > 2 && list.back() == ')' && list.rfind('(') == 0)
        list = list.substr(1, list.size() - 2);
      std::vector<std::string> pieces =
          split(list, list.find(';') == std::string::npos ? ',' : ';');

      // As a formula for all directions, "0 -5" would be -5, -5.
      if (pieces.size() == 1 && n > 1)
        for (std::size_t i = 1; i + 2 < list.size(); ++i)
          if (list[i] == ' ' && (list[i + 1] == '-' || list[i + 1] == '+') && list[i + 2] != ' ')
            throw InputError(typed + " needs commas between its numbers.");
      if (pieces.size() == n || (one_for_all && pieces.size() == 1))
        return pieces;

      const auto is_decimal_comma = [](const char a, const char b)
      { return a == ',' && b >= '0' && b <= '9'; };
      const bool blames_comma =
          pieces.size() > n &&
          std::adjacent_find(list.begin(), list.end(), is_decimal_comma) != list.end();
      throw InputError(
          "it needs " +
          (n == 1 ? "one number" : std::to_string(n) + " numbers with commas between them") +
          ", not " + typed + "." +
          (blames_comma ? " Write a decimal point, not a decimal comma." : ""));
    }

    /// To override is the point of --set and of an include, but not of a file's own later line, or
    /// of a section that only looks like another.
    bool overrides_by_mistake(const Statement &earlier, const Statement &later)
    {
      const auto file_of = [](const Statement &statement)
      { return statement.origin.substr(0, statement.origin.rfind(", line ")); };
      return earlier.value != later.value && file_of(later) != later.origin &&
             (file_of(earlier) == file_of(later) || earlier.section != later.section);
    }

    std::string escape_comments(const std::string &text)
    {
      std::string result;
      for (const char c : text)
        result += c == '#' ? "\\#" : std::string(1, c);
      return result;
    }
  } // namespace

  bool is_same_choice(const std::string &value, const std::string &choice)
  {
    const auto letters = [](const std::string &name)
    {
      std::string result;
      for (const char c : fold_name(name))
        if (std::string_view(" -_\"'").find(c) == std::string_view::npos)
          result += c;
      return result == "yes" || result == "on"   ? "true"
             : result == "no" || result == "off" ? "false"
                                                 : result;
    };
    return letters(choice) == letters(value);
  }

  std::string match_choice(const std::string &value, const std::vector<std::string> &choices)
  {
    for (const std::string &choice : choices)
      if (is_same_choice(value, choice))
        return choice;
    throw InputError(quote(value) + " is not one of " + join(choices) + ". The nearest is " +
                     quote(nearest_name(value, choices)) + ".");
  }

  Entries::Entries(const ParameterFile &file, const LawDeclaration &declare_law)
      : prm(std::make_unique<dealii::ParameterHandler>())
  {
    declare_fixed_sections(*prm, declare_law);
    for (const Statement &statement : file.statements())
      add_named_section(statement.section);
    declared = list_declarations(*prm);
    for (std::size_t i = 0; i < declared.size(); ++i)
    {
      index_by_folded_path[fold_name(declared[i].path())] = i;
      sections_by_folded_name[fold_name(declared[i].section)] = declared[i].section;
      is_used.push_back(declared[i].section == "Equation" || declared[i].path() == "Constants");
    }

    // Names are checked first: a misspelt one often explains a bad value elsewhere.
    std::map<const Declaration *, const Statement *> last;
    for (const Statement &statement : file.statements())
      if (statement.entry.empty())
        for_entry(statement.path(), [&] { declared_section(statement.section); });
      else
      {
        const Statement *const earlier = std::exchange(
            last[for_entry(statement.path(), [&] { return &declaration_of(statement); })],
            &statement);
        if (earlier != nullptr && overrides_by_mistake(*earlier, statement))
          overridden.push_back(
              earlier->origin + ": " + earlier->path() + " has no effect, for " + statement.origin +
              " sets it again." +
              (earlier->section != statement.section ? " Names ignore the letter case." : ""));
      }

    if (const Statement *const statement = file.find("Constants"))
      named_numbers = for_entry("Constants", [&] { return parse_constants(statement->value); });
    const auto assign_all = [&](const bool of_data)
    {
      for (const auto &pair : last)
        if ((kind_and_name(pair.first->section).first == "Data") == of_data)
          for_entry(pair.first->path(), [&] { assign(*pair.first, *pair.second); });
    };
    assign_all(true);
    for (const std::string &name : names_of("Data"))
      read_data(name);
    assign_all(false);
  }

  void Entries::read_data(const std::string &name)
  {
    const std::string section = "Data " + name + "/";
    if (!can_name_function(name) || named_numbers.count(name) > 0)
      throw InputError("Data " + name +
                       ": the name must be of letters, digits and _, and not that " +
                       "of a constant or of a built-in function.");
    if (text(section + "File").empty())
      throw InputError(section + "File: it is not set.");
    for_entry(section + "File",
              [&] {
                define_function(name, text(section + "File"), text(section + "Column"),
                                named_numbers);
              });
    used_only_if(functions_in(name, named_numbers).at(0)->table.has_value(), section, {"Column"});
  }

  Entries::~Entries() = default;

  void Entries::add_named_section(const std::string &section)
  {
    const std::pair<std::string, std::string> named = kind_and_name(section);
    if (named.first.empty() ||
        !sections_by_folded_name.emplace(fold_name(section), named.first + " " + named.second)
             .second)
      return;
    if (named.second.empty())
      throw InputError(section + ": this section needs a name, as in 'subsection " + named.first +
                       " left'.");
    if (named_sections.size() == max_named_sections)
      throw InputError(section + ": the limit is " + std::to_string(max_named_sections) +
                       " named sections.");
    named_sections.push_back(named);
    declare_named_section(*prm, named.first, named.second);
  }

  std::string Entries::declared_section(const std::string &section) const
  {
    if (const auto found = sections_by_folded_name.find(fold_name(section));
        found != sections_by_folded_name.end())
      return found->second;

    std::vector<std::string> sections;
    for (const Declaration &declaration : declared)
      if (!declaration.section.empty() &&
          (sections.empty() || sections.back() != declaration.section))
        sections.push_back(declaration.section);
    const std::string name = kind_and_name(section).second;
    for (const std::string &kind : named_section_kinds())
      sections.push_back(kind + " " + (name.empty() ? "NAME" : name));
    throw InputError("there is no such section. The nearest is " +
                     quote(nearest_name(section, sections)) + ".");
  }

  const Declaration &Entries::declaration_of(const Statement &statement) const
  {
    const auto found = index_by_folded_path.find(fold_name(statement.path()));
    if (found != index_by_folded_path.end())
      return declared[found->second];

    const std::string section = declared_section(statement.section);
    std::vector<std::string> names;
    std::string elsewhere;
    for (const Declaration &declaration : declared)
      if (declaration.section == section)
        names.push_back(declaration.name);
      else if (elsewhere.empty() && fold_name(declaration.name) == fold_name(statement.entry))
        elsewhere = ", or " + quote(declaration.path()) +
                    (declaration.section.empty() ? " outside all sections" : "");
    throw InputError(std::string(section == "Equation" ? "this law has" : "there is") +
                     " no such entry. The nearest is " +
                     quote(nearest_name(statement.entry, names)) + elsewhere + ".");
  }

  void Entries::assign(const Declaration &declaration, const Statement &statement)
  {
    const std::string value = normal_form(declaration, statement, named_numbers);
    if (value != declaration.default_value)
      origins[index_of(declaration.path())] = statement.origin;
    typed[declaration.path()] =
        declaration.kind == Declaration::Kind::path || declaration.kind == Declaration::Kind::choice
            ? value
            : statement.value;
    if (!declaration.section.empty())
      prm->enter_subsection(declaration.section);
    try
    {
      prm->set(declaration.name, value);
    }
    catch (const dealii::ExceptionBase &)
    {
      throw InputError(quote(statement.value) + " is not " +
                       (declaration.allowed.empty() ? "valid" : declaration.allowed) + ".");
    }
    if (!declaration.section.empty())
      prm->leave_subsection();
  }

  std::vector<std::string> Entries::names_of(const std::string &kind) const
  {
    std::vector<std::string> names;
    for (const auto &section : named_sections)
      if (section.first == kind)
        names.push_back(section.second);
    return names;
  }

  std::size_t Entries::index_of(const std::string &path) const
  {
    return index_by_folded_path.at(fold_name(path));
  }

  std::string Entries::text(const std::string &path) const
  {
    const std::size_t index = index_of(path);
    is_used[index] = true;
    const Declaration &declaration = declared[index];
    return declaration.section.empty()
               ? prm->get(declaration.name)
               : prm->get(std::vector<std::string>{declaration.section}, declaration.name);
  }

  double Entries::number(const std::string &path) const
  {
    return evaluate_constant(text(path));
  }

  unsigned int Entries::choice(const std::string &path) const
  {
    const auto &choices = declared[index_of(path)].choices;
    return std::find(choices.begin(), choices.end(), text(path)) - choices.begin();
  }

  std::vector<double> Entries::numbers(const std::string &path, const unsigned int n,
                                       const bool one_for_all) const
  {
    const std::vector<std::string> pieces =
        for_entry(path, [&] { return split_numbers(text(path), n, one_for_all); });
    std::vector<double> result(n);
    for (unsigned int i = 0; i < n; ++i)
      result[i] = for_entry(
          path, [&] { return evaluate_constant(pieces[i % pieces.size()], named_numbers); });
    return result;
  }

  void Entries::used_only_if(const bool condition, const std::string &section,
                             const std::vector<std::string> &names) const
  {
    for (const std::string &name : names)
      if (const std::size_t index = index_of(section + name); !condition)
        is_used[index] = false;
  }

  std::vector<std::string> Entries::notes() const
  {
    std::vector<std::string> sentences = overridden;
    for (const auto &[index, origin] : origins)
      if (!is_used[index])
        sentences.push_back(origin + ": " + declared[index].path() +
                            " has no effect in this case. (" + declared[index].help + ")");
    return sentences;
  }

  std::string Entries::to_parameter_file() const
  {
    std::string file, section;
    for (const Declaration &declaration : declared)
    {
      if (declaration.section != section)
        file += (section.empty() ? "" : "end\n") +
                ("\nsubsection " + escape_comments(declaration.section) + "\n");
      section = declaration.section;
      const auto found = typed.find(declaration.path());
      const std::string &value = found != typed.end() ? found->second : declaration.default_value;
      file += (section.empty() ? "" : "  ") +
              trim("set " + declaration.name + " = " + escape_comments(value)) + "\n";
    }
    return file + "end\n";
  }
} // namespace noes::internal
