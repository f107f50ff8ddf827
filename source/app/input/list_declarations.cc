// A ParameterHandler tells what it has declared only by printing it. This reads that back.
// Plugins declare their entries to the handler itself, so a list of our own would miss them.

#include <noes/app/detail/entries.h>
#include <noes/base/detail/text.h>

#include <deal.II/base/parameter_handler.h>

#include <boost/property_tree/xml_parser.hpp>

#include <sstream>

namespace noes::internal
{
  namespace
  {
    using boost::property_tree::ptree;

    /// ParameterHandler writes all but letters and digits as _ and two hexadecimal digits.
    std::string demangle(const std::string &name)
    {
      std::string result;
      for (std::size_t i = 0; i < name.size(); ++i)
        if (name[i] == '_')
        {
          result += static_cast<char>(std::stoi(name.substr(i + 1, 2), nullptr, 16));
          i += 2;
        }
        else
          result += name[i];
      return result;
    }

    /// `bounds` is like "0...MAX_DOUBLE (inclusive)".
    std::string describe_bounds(const std::string &bounds)
    {
      const std::size_t dots = bounds.find("...");
      if (dots == std::string::npos)
        return "";
      const std::string lower = bounds.substr(0, dots);
      const std::string upper = bounds.substr(dots + 3, bounds.find(' ') - dots - 3);
      const bool has_lower = lower != "-MAX_DOUBLE" && lower != "-2147483648";
      const bool has_upper = upper != "MAX_DOUBLE";
      if (has_lower && has_upper)
        return " from " + lower + " to " + upper;
      return has_lower ? " of at least " + lower : has_upper ? " of at most " + upper : "";
    }

    /// `pattern` is like "[Selection a|b ]".
    void read_pattern(const std::string &pattern, Declaration &declaration)
    {
      const std::string inner = trim(pattern.substr(1, pattern.size() - 2));
      const std::string type = inner.substr(0, inner.find(' '));
      const std::string rest = trim(inner.substr(type.size()));
      if (type == "Double")
      {
        declaration.kind = Declaration::Kind::number;
        declaration.allowed = "a number" + describe_bounds(rest);
      }
      else if (type == "Integer")
      {
        declaration.kind = Declaration::Kind::integer;
        declaration.allowed = "a whole number" + describe_bounds(rest.substr(rest.find(' ') + 1));
      }
      else if (type == "Selection" || type == "Bool")
      {
        declaration.kind = Declaration::Kind::choice;
        declaration.choices = split(type == "Bool" ? "true|false" : rest, '|');
        declaration.allowed = "one of " + join(declaration.choices);
      }
      else if (type == "FileName")
      {
        declaration.kind = Declaration::Kind::path;
        declaration.is_input_file = rest.find("input") != std::string::npos;
      }
      else if (type != "Anything")
        declaration.allowed = "of the form " + pattern;
    }

    void collect(const ptree &tree, const std::string &section, std::vector<Declaration> &list)
    {
      for (const auto &[key, child] : tree)
        if (child.count("pattern_description") == 0)
          collect(child, (section.empty() ? "" : section + "/") + demangle(key), list);
        else
        {
          Declaration &declaration = list.emplace_back();
          declaration.section = section;
          declaration.name = demangle(key);
          declaration.default_value = child.get_child("default_value").data();
          declaration.help = child.get_child("documentation").data();
          read_pattern(child.get_child("pattern_description").data(), declaration);
        }
    }
  } // namespace

  std::vector<Declaration> list_declarations(const dealii::ParameterHandler &prm)
  {
    using dealii::ParameterHandler;
    std::stringstream xml;
    prm.print_parameters(xml, ParameterHandler::XML | ParameterHandler::KeepDeclarationOrder);
    ptree tree;
    boost::property_tree::read_xml(xml, tree);
    std::vector<Declaration> list;
    collect(tree.front().second, "", list);
    return list;
  }
} // namespace noes::internal
