#include <noes/app/detail/entries.h>
#include <noes/app/program.h>
#include <noes/app/registry.h>
#include <noes/base/detail/text.h>

#include <deal.II/base/parameter_handler.h>

namespace noes
{
  using namespace internal;

  namespace
  {
    struct Section
    {
      std::string name;
      std::vector<Declaration> entries;
      std::string law = ""; ///< the only one that has these entries
      bool is_named = false;
    };

    std::vector<Section> all_sections()
    {
      dealii::ParameterHandler prm;
      declare_fixed_sections(prm, [](dealii::ParameterHandler &) {});
      for (const std::string &kind : named_section_kinds())
        declare_named_section(prm, kind, "NAME");

      std::vector<Section> sections;
      for (const Declaration &entry : list_declarations(prm))
      {
        if (sections.empty() || sections.back().name != entry.section)
          sections.push_back(
              {entry.section, {}, "", entry.section.find(" NAME") != std::string::npos});
        sections.back().entries.push_back(entry);
      }

      auto place = std::find_if(sections.begin(), sections.end(),
                                [](const Section &section) { return section.name == "Equation"; });
      for (const std::string &law : equation_names<dimension_of_reference>())
      {
        dealii::ParameterHandler law_prm;
        const auto equation = make_equation<dimension_of_reference>(law);
        equation->add_parameters(law_prm);
        place = sections.insert(place + 1, {"Equation", list_declarations(law_prm), law});
      }
      return sections;
    }

    std::string values_of(const Declaration &entry)
    {
      if (entry.kind == Declaration::Kind::path)
        return "a path";
      // The limit of an int is not worth a reader's time.
      const std::size_t limit = entry.allowed.find(" to 2147483647");
      return entry.allowed.substr(0, limit) + (limit == std::string::npos ? "" : " up");
    }

    std::string wrap(const std::string &text, const std::string &prefix)
    {
      constexpr std::size_t width = 96;
      std::string result, line = prefix;
      for (const std::string &word : split(text, ' '))
      {
        if (line != prefix && line.size() + word.size() >= width)
          result += std::exchange(line, prefix) + "\n";
        line += " " + word;
      }
      return result + line + "\n";
    }

    /// What not every case may have is commented out, so that the whole is a valid file.
    std::string as_parameters(const Section &section)
    {
      const std::string margin = section.is_named || !section.law.empty() ? "# " : "";
      const std::string indent = margin + (section.name.empty() ? "" : "  ");
      std::string text;
      for (const Declaration &entry : section.entries)
        text += wrap(entry.help, indent + "#") +
                (values_of(entry).empty() ? "" : indent + "# (" + values_of(entry) + ")\n") +
                indent + trim("set " + entry.name + " = " + entry.default_value) + "\n";
      if (section.name.empty())
        return text;
      return "\n" + margin + "subsection " + section.name +
             (section.law.empty() ? "" : "  # with Name = " + section.law) + "\n" + text + margin +
             "end\n";
    }

    std::string as_table(const Section &section)
    {
      std::string text = "\n## " + (section.name.empty() ? "Outside all sections" : section.name) +
                         (section.law.empty() ? "" : ", with `Name = " + section.law + "`") +
                         "\n\n| Entry | Default | Values | Meaning |\n|---|---|---|---|\n";
      for (const Declaration &entry : section.entries)
      {
        text += "| `" + entry.name + "` | " +
                (entry.default_value.empty() ? "empty" : "`" + entry.default_value + "`") + " | " +
                values_of(entry) + " | ";
        for (const char c : entry.help)
          text += (c == '|' || c == '*' ? "\\" : "") + std::string(1, c);
        text += " |\n";
      }
      return text;
    }
  } // namespace

  std::string parameter_reference(const bool as_markdown)
  {
    std::string text = as_markdown
                           ? "# Parameters\n\n"
                             "`noes parameters --markdown` writes this page. [Running](running.md) "
                             "describes the file's syntax.\nA section with `NAME` may appear many "
                             "times, under names of your choice.\n"
                           : "";
    for (const Section &section : all_sections())
      text += as_markdown ? as_table(section) : as_parameters(section);
    return text;
  }
} // namespace noes
