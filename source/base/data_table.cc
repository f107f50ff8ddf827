#include <noes/base/detail/data_table.h>
#include <noes/base/detail/text.h>
#include <noes/base/errors.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <regex>
#include <sstream>

namespace noes::internal
{
  namespace
  {
    using Fields = std::vector<std::string>;

    constexpr std::size_t max_table_bytes = 500'000'000;

    /// Stands for a tab, which decoding would turn into a blank.
    constexpr char tab_mark = '\x1f';

    Fields lines_of(const std::filesystem::path &path)
    {
      std::string bytes = read_file(path, max_table_bytes);
      std::replace(bytes.begin(), bytes.end(), '\t', tab_mark);
      std::istringstream text(decode_text(bytes));
      Fields lines;
      for (std::string line; std::getline(text, line);)
        lines.push_back(trim(line));
      return lines;
    }

    /// Without their quotation marks, and without empty ones at the end. Blanks count as one.
    Fields fields_of(const std::string &line, const char separator)
    {
      Fields fields(1);
      bool is_quoted = false;
      for (const char typed : line)
      {
        const char c = typed == tab_mark && separator != tab_mark ? ' ' : typed;
        if (c == '"')
          is_quoted = !is_quoted;
        else if (c != separator || is_quoted)
          fields.back() += c;
        else if (c != ' ' || !fields.back().empty())
          fields.emplace_back();
      }
      std::transform(fields.begin(), fields.end(), fields.begin(), trim);
      while (!fields.empty() && fields.back().empty())
        fields.pop_back();
      return fields;
    }

    /// "1," is a number and a separator.
    bool is_numeric(const std::string &field)
    {
      return !field.empty() && field.back() != ',' && to_number(field).has_value();
    }

    bool holds_data(const Fields &row)
    {
      return row.size() > 1 && is_numeric(row[0]) &&
             std::any_of(row.begin() + 1, row.end(), is_numeric);
    }

    /// That which gives the most rows of numbers of one length. A comma comes last, for it may be a
    /// decimal one.
    char separator_of(const Fields &lines)
    {
      constexpr std::size_t n_looked_at = 2000;
      char best = ',';
      int best_score = 0;
      for (const char separator : {';', tab_mark, ' ', ','})
      {
        std::map<std::size_t, int> rows_by_length;
        int most = 0;
        bool has_second_column = false; // or else two tabs only line the columns up
        for (std::size_t i = 0; i < std::min(lines.size(), n_looked_at); ++i)
          if (const Fields row = fields_of(lines[i], separator); holds_data(row))
          {
            most = std::max(most, ++rows_by_length[row.size()]);
            has_second_column = has_second_column || !row[1].empty();
          }
        const int score = 2 * most + (has_second_column ? 1 : 0);
        if (score > best_score)
          std::tie(best, best_score) = std::pair(separator, score);
      }
      return best;
    }

    /// A heading may hold blanks where the rows are separated by them.
    Fields headings_in(std::string line, const char separator, const std::size_t n_columns)
    {
      constexpr std::size_t longest = 10000;
      line = trim(line.substr(std::min(line.find_first_not_of("#%"), line.size()), longest));
      const std::string spaced =
          std::regex_replace(line, std::regex(" {2,}"), std::string{tab_mark});
      const std::string joined = std::regex_replace(line, std::regex(R"( +([(\[]))"), "$1");
      for (const Fields &names : {fields_of(line, separator), fields_of(spaced, tab_mark),
                                  fields_of(joined, ' '), fields_of(line, ',')})
        if (names.size() == n_columns)
          return names;
      return separator == ' ' ? Fields() : fields_of(line, separator);
    }

    std::size_t find_column(const std::string &column, const Fields &above, const char separator,
                            const std::size_t n_columns)
    {
      const std::optional<double> number = column.empty() ? 2. : to_number(column);
      if (number && *number >= 1. && *number <= 1e6 && *number == std::floor(*number))
        return static_cast<std::size_t>(*number) - 1;

      // A heading may end with its unit, or have that in a row below it.
      Fields all;
      for (const bool with_unit : {true, false})
        for (auto line = above.rbegin(); line != above.rend(); ++line)
        {
          const Fields names = headings_in(*line, separator, n_columns);
          const auto matches = [&](const std::string &name)
          {
            return fold_name(with_unit ? name : name.substr(0, name.find_first_of("(["))) ==
                   fold_name(column);
          };
          if (std::count_if(names.begin(), names.end(), matches) > 1)
            throw InputError("several columns have the heading " + quote(column));
          if (const auto found = std::find_if(names.begin(), names.end(), matches);
              found != names.end() && names.size() > 1)
            return found - names.begin();
          all.insert(all.end(), names.begin(), names.end());
        }
      throw InputError("no column has the heading " + quote(column) +
                       (all.empty() ? "; give its number, from 1"
                                    : ". The nearest is " + quote(nearest_name(column, all))));
    }

    /// Reads numbers, and sees that a comma is not a decimal one in some and for thousands in
    /// others.
    struct NumberReader
    {
      double operator()(const std::string &field)
      {
        const std::optional<double> number = to_number(field);
        if (!number || !std::isfinite(*number))
          throw InputError(quote(field) + " is not a finite number");
        has_points = has_points || field.find('.') != std::string::npos;
        has_commas = has_commas || field.find(',') != std::string::npos;
        if (has_points && has_commas)
          throw InputError("the table has both decimal points and commas in its numbers");
        return *number;
      }

      bool has_points = false, has_commas = false;
    };
  } // namespace

  DataTable::DataTable(const std::filesystem::path &path, const std::string &column)
  {
    const Fields lines = lines_of(path);
    const char separator = separator_of(lines);
    const auto first = std::find_if(lines.begin(), lines.end(),
                                    [&](const std::string &line)
                                    { return holds_data(fields_of(line, separator)); });
    if (first == lines.end())
      throw InputError(path.string() + " has no rows of numbers. The first column must hold "
                                       "numbers too, such as seconds, and no dates");

    std::string place = path.string();
    try
    {
      index = find_column(column, {lines.begin(), first}, separator,
                          fields_of(*first, separator).size());
      NumberReader read;
      for (auto line = first; line != lines.end(); ++line)
      {
        const Fields row = fields_of(*line, separator);
        if (row.empty() || row[0].rfind('#', 0) == 0)
          continue;
        place = path.string() + ", line " + std::to_string(line - lines.begin() + 1);
        const double argument = read(row[0]);
        if (row.size() <= index || row[index].empty())
          continue;
        if (!arguments.empty() &&
            (argument - arguments.back()) * (arguments.back() - arguments[0]) < 0.)
          throw InputError("the first column turns back, from " + to_text(arguments.back()) +
                           " to " + to_text(argument));
        arguments.push_back(argument);
        values.push_back(read(row[index]));
      }
      place = path.string();
      if (arguments.empty() || arguments.front() == arguments.back())
        throw InputError("column " + std::to_string(index + 1) + " needs two rows or more");
    }
    catch (const InputError &error)
    {
      throw InputError(place + ": " + error.what());
    }
    if (arguments.back() < arguments.front())
      for (std::vector<double> *list : {&arguments, &values})
        std::reverse(list->begin(), list->end());
  }

  double DataTable::at(const double argument) const
  {
    const double first = arguments.front(), last = arguments.back();
    const double round_off = 1e-12 * std::max(std::abs(first), std::abs(last));
    if (!(argument >= first - round_off && argument <= last + round_off))
      throw InputError(to_text(argument, 9) + " is outside the table, which goes from " +
                       to_text(first, 9) + " to " + to_text(last, 9));
    const std::size_t i =
        std::upper_bound(arguments.begin(), arguments.end(), argument) - arguments.begin();
    if (i == 0 || i == arguments.size())
      return i == 0 ? values.front() : values.back();
    return values[i - 1] + (argument - arguments[i - 1]) / (arguments[i] - arguments[i - 1]) *
                               (values[i] - values[i - 1]);
  }
} // namespace noes::internal
