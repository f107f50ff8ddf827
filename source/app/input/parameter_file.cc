#include <noes/app/parameter_file.h>
#include <noes/base/detail/text.h>
#include <noes/base/errors.h>

#include <algorithm>
#include <sstream>

namespace noes
{
  using namespace internal;

  namespace
  {
    /// `\#` is a plain '#'.
    std::string without_comment(const std::string &line)
    {
      std::string result;
      for (std::size_t i = 0; i < line.size() && line[i] != '#'; ++i)
        result += line[i] == '\\' && line[i + 1] == '#' ? line[++i] : line[i];
      return trim(result);
    }

    /// Reads a line and those that backslashes join to it, and counts them.
    bool read_statement(std::istream &input, std::string &statement, unsigned int &n_lines)
    {
      statement.clear();
      for (std::string line; std::getline(input, line);)
      {
        ++n_lines;
        statement += without_comment(line);
        if (statement.empty() || statement.back() != '\\')
          return true;
        statement.pop_back();
      }
      return !statement.empty();
    }

    void read_assignment(const std::string &text, ParameterFile::Statement &statement)
    {
      const std::size_t equals = text.find('=');
      statement.entry = trim(text.substr(0, equals));
      if (equals == std::string::npos || statement.entry.empty() || statement.entry.back() == '/')
        throw InputError(statement.origin + ": " + quote(text) +
                         " is not of the form 'name = value'.");
      statement.value = trim(text.substr(equals + 1));

      const std::size_t slash = statement.entry.rfind('/');
      if (slash != std::string::npos && statement.section.empty())
      {
        statement.section = trim(statement.entry.substr(0, slash));
        statement.entry = trim(statement.entry.substr(slash + 1));
      }
    }

    std::string explain_unknown(const std::string &line, const std::string &keyword)
    {
      if (std::any_of(line.begin(), line.end(), [](const unsigned char c) { return c < ' '; }))
        return "this line holds control characters. Save the file as plain text.";
      const std::string nearest = nearest_name(keyword, {"set", "subsection", "end", "include"});
      return "can't read " + quote(line) + ". A line starts with set, subsection, end or include" +
             "; the nearest is '" + nearest + "'. To continue a line, end it with \\.";
    }
  } // namespace

  std::string ParameterFile::Statement::path() const
  {
    return section.empty() || entry.empty() ? section + entry : section + "/" + entry;
  }

  ParameterFile::ParameterFile(const std::filesystem::path &path) : name(path.string())
  {
    const std::string text = read_text_file(path, max_size);
    n_bytes = text.size();
    parse(text, path, "", 0);
  }

  void ParameterFile::parse(const std::string &text)
  {
    parse(decode_text(text), "text", "", 0);
  }

  void ParameterFile::parse(const std::string &text, const std::filesystem::path &file,
                            const std::string &outer_section, const unsigned int depth)
  {
    std::istringstream input(text);
    std::string line, section = outer_section, section_origin;
    for (unsigned int n_lines = 0, first = 1; read_statement(input, line, n_lines);
         first = n_lines + 1)
    {
      if (line.empty())
        continue;
      const std::string origin = file.string() + ", line " + std::to_string(first);
      const std::string keyword = fold_name(line.substr(0, line.find(' ')));
      const std::string rest = trim(line.substr(keyword.size()));
      Statement statement = {section, "", "", origin, file.parent_path()};

      if (keyword == "set")
      {
        read_assignment(rest, statement);
        list.push_back(statement);
      }
      else if (keyword == "subsection")
      {
        if (!section.empty())
          throw InputError(origin + ": the subsection " + quote(section) +
                           " needs its 'end' before another starts.");
        if (rest.empty())
          throw InputError(origin + ": the subsection has no name.");
        statement.section = section = rest;
        section_origin = origin;
        list.push_back(statement);
      }
      else if (keyword == "end")
      {
        if (!rest.empty())
          throw InputError(origin + ": can't read " + quote(line) +
                           ". 'end' stands alone, and an entry needs 'set' before it.");
        if (section == outer_section)
          throw InputError(origin + ": this 'end' closes no subsection.");
        section.clear();
      }
      else if (keyword == "include")
      {
        statement.value = rest;
        include(statement, depth + 1);
      }
      else
        throw InputError(origin + ": " + explain_unknown(line, keyword));
    }
    if (section != outer_section)
      throw InputError(section_origin + ": the subsection " + quote(section) + " has no 'end'.");
  }

  void ParameterFile::include(const Statement &statement, const unsigned int depth)
  {
    if (depth > max_include_depth)
      throw InputError(statement.origin + ": includes are nested more than " +
                       std::to_string(max_include_depth) + " deep. Does a file include itself?");
    if (statement.value.empty())
      throw InputError(statement.origin + ": 'include' needs the name of a file.");
    const std::filesystem::path path = path_in(statement);
    std::string text;
    try
    {
      text = read_text_file(path, max_size);
    }
    catch (const InputError &error)
    {
      throw InputError(statement.origin + ": can't include " + error.what());
    }
    n_bytes += text.size();
    if (n_bytes > max_size)
      throw InputError(statement.origin + ": with its includes, the input is over the limit of " +
                       std::to_string(max_size) + " bytes.");
    parse(text, path, statement.section, depth);
  }

  void ParameterFile::set(const std::string &assignment)
  {
    std::string text = decode_text(assignment);
    std::replace(text.begin(), text.end(), '\n', ' ');
    Statement statement = {"", "", "", name + ", --set", ""};
    read_assignment(trim(text), statement);
    list.push_back(statement);
  }

  void ParameterFile::set_constant(const std::string &assignment)
  {
    const auto name_in = [](const std::string &text)
    { return trim(text.substr(0, text.find('='))); };
    const std::string start = name + ", --constant: ", changed = name_in(assignment);
    if (assignment.find('=') == std::string::npos || split(assignment, ',').size() != 1)
      throw InputError(start + quote(assignment) +
                       " is not of the form 'name = value', with a decimal point.");
    const Statement *const statement = find("Constants");
    std::vector<std::string> definitions = split(statement != nullptr ? statement->value : "", ','),
                             names(definitions.size());
    std::transform(definitions.begin(), definitions.end(), names.begin(), name_in);
    const auto found = std::find(names.begin(), names.end(), changed);
    if (found == names.end())
      throw InputError(
          start + "the case has no constant " + quote(changed) +
          (names.empty() ? "." : ". The nearest is " + quote(nearest_name(changed, names)) + "."));
    definitions[found - names.begin()] = trim(assignment);
    set("Constants = " + join(definitions));
    list.back().origin = name + ", --constant";
  }

  const ParameterFile::Statement *ParameterFile::find(const std::string &path) const
  {
    const std::string folded = fold_name(path);
    const auto found = std::find_if(list.rbegin(), list.rend(),
                                    [&](const Statement &statement)
                                    { return fold_name(statement.path()) == folded; });
    return found == list.rend() ? nullptr : &*found;
  }

  std::string ParameterFile::locate(const std::string &message) const
  {
    const std::string path = message.substr(0, message.find(": "));
    const Statement *statement = find(path);
    if (statement == nullptr)
      statement = find(path.substr(0, path.rfind('/')));
    return (statement != nullptr ? statement->origin : name) + ": " + message;
  }

  std::filesystem::path internal::path_in(const ParameterFile::Statement &statement)
  {
    std::string text = statement.value;
    if (text.size() >= 2 && text.front() == text.back() && (text[0] == '"' || text[0] == '\''))
      text = text.substr(1, text.size() - 2);
    if (text.empty())
      return {};
    std::error_code ignored;
    if (!std::filesystem::exists(statement.folder / text, ignored))
      std::replace(text.begin(), text.end(), '\\', '/');
    return statement.folder / text;
  }
} // namespace noes
