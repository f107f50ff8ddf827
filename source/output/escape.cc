#include <noes/output/detail/escape.h>

#include <array>
#include <charconv>

namespace noes::internal
{
  namespace
  {
    std::string without_control_characters(std::string text)
    {
      for (char &c : text)
        if (static_cast<unsigned char>(c) < ' ')
          c = ' ';
      return text;
    }
  } // namespace

  std::string csv_field(const std::string &name)
  {
    std::string text = without_control_characters(name);
    if (text.find_first_of("=+-@") == 0)
      text.insert(0, "'");
    if (text.find_first_of(",;\"") == std::string::npos)
      return text;
    std::string quoted = "\"";
    for (const char c : text)
      quoted.append(c == '"' ? 2 : 1, c);
    return quoted + '"';
  }

  std::string csv_fields(const std::vector<std::string> &names, const std::string &prefix)
  {
    std::string text;
    for (const std::string &name : names)
      text += ',' + csv_field(prefix + name);
    return text;
  }

  std::string csv_axes(const int dim, const std::string &prefix)
  {
    std::vector<std::string> axes = {"x", "y", "z"};
    axes.resize(dim);
    return csv_fields(axes, prefix);
  }

  void append_numbers(std::string &row, const double *numbers, const std::size_t n_numbers)
  {
    std::array<char, 32> text = {','};
    for (std::size_t i = 0; i < n_numbers; ++i)
      row.append(text.data(), std::to_chars(&text[1], &text.back(), numbers[i]).ptr);
  }

  std::string json_string(const std::string &name)
  {
    std::string text = "\"";
    for (const char c : without_control_characters(name))
    {
      if (c == '"' || c == '\\')
        text += '\\';
      text += c;
    }
    return text + '"';
  }

  std::string xml_text(const std::string &name)
  {
    std::string text;
    for (const char c : without_control_characters(name))
      if (c == '&' || c == '<' || c == '>' || c == '"')
        text += "&#" + std::to_string(int(c)) + ';';
      else
        text += c;
    return text;
  }
} // namespace noes::internal
