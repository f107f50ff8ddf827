#include <noes/base/detail/text.h>
#include <noes/base/errors.h>
#include <noes/mesh/detail/su2_file.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <iterator>
#include <map>
#include <set>
#include <sstream>

namespace noes::internal
{
  namespace
  {
    struct Su2Shape
    {
      unsigned int dim, n_nodes, gmsh_type;
    };

    /// By VTK's numbers. Gmsh has the nodes in the same order, or in its mirror image.
    const std::map<std::size_t, Su2Shape> su2_shapes = {{3, {1, 2, 1}},  {5, {2, 3, 2}},
                                                        {9, {2, 4, 3}},  {10, {3, 4, 4}},
                                                        {12, {3, 8, 5}}, {13, {3, 6, 6}}};

    /// The lines that have more than a comment.
    class Su2Lines
    {
    public:
      explicit Su2Lines(const std::string &text) : stream(text) {}

      bool next()
      {
        for (std::string whole; std::getline(stream, whole);)
        {
          ++number;
          line = trim(whole.substr(0, whole.find('%')));
          if (line.empty())
            continue;
          const std::size_t equals = line.find('=');
          keyword = equals != std::string::npos ? fold_name(line.substr(0, equals)) : "";
          value = trim(line.substr(equals + 1));
          return true;
        }
        return false;
      }

      std::vector<std::string> words() const
      {
        std::istringstream rest(value);
        return {std::istream_iterator<std::string>(rest), {}};
      }

      std::size_t number = 0;
      std::string line, keyword, value; ///< a line without a keyword is all value

    private:
      std::istringstream stream;
    };

    class Su2Reader
    {
    public:
      Su2Reader(const std::string &text, const unsigned int dim) : lines(text), dim(dim)
      {
        for (bool is_ignored = false; lines.next();)
          if (!lines.keyword.empty())
            is_ignored = !read_section();
          else if (!is_ignored)
            refuse("a keyword should stand here, and not " + quote(lines.line) +
                   ". The count above it may be too small");
        for (const char *const needed : {"NDIME", "NELEM", "NPOIN", "NMARK"})
          if (seen.count(fold_name(needed)) == 0)
            refuse(std::string("the file ends without ") + needed);
        check_nodes();
      }

      std::string as_gmsh() const
      {
        std::string text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n" +
                           std::to_string(markers.size()) + '\n';
        for (std::size_t m = 0; m < markers.size(); ++m)
          text +=
              std::to_string(dim - 1) + ' ' + std::to_string(m + 1) + " \"" + markers[m] + "\"\n";
        text += "$EndPhysicalNames\n$Nodes\n" + std::to_string(n_points) + '\n' + points +
                "$EndNodes\n$Elements\n" + std::to_string(elements.size()) + '\n';
        for (std::size_t e = 0; e < elements.size(); ++e)
        {
          const std::string tag = std::to_string(std::max<std::size_t>(elements[e].marker, 1));
          text +=
              join({std::to_string(e + 1), std::to_string(elements[e].type), "2", tag, tag}, " ");
          for (const std::size_t node : elements[e].nodes)
            text += ' ' + std::to_string(node + 1);
          text += '\n';
        }
        return text + "$EndElements\n";
      }

    private:
      struct Element
      {
        std::size_t line, marker; ///< from 1; a cell has none
        unsigned int type;
        std::vector<std::size_t> nodes = {};
      };

      [[noreturn]] void refuse(const std::string &cause, const std::size_t line = 0) const
      {
        throw InputError("line " + std::to_string(line > 0 ? line : lines.number) + ": " + cause);
      }

      std::size_t whole_number(const std::string &word) const
      {
        std::size_t number = 0;
        const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), number);
        if (error != std::errc() || end != word.data() + word.size())
          refuse(quote(word) + " is not a whole number from 0 up");
        return number;
      }

      /// NPOIN may have a second one.
      std::size_t count() const
      {
        return whole_number(lines.value.substr(0, lines.value.find(' ')));
      }

      /// Returns whether it has; what only SU2's design tools use is passed over.
      bool read_section()
      {
        const std::string keyword = lines.keyword;
        for (const char *const start :
             {"ffd_", "bspline_", "nperiodic", "periodic_", "aoa_", "aos_"})
          if (keyword.rfind(start, 0) == 0)
            return false;
        if (keyword == "nzone" || keyword == "izone")
        {
          if (count() != 1)
            refuse("the file has several zones, and noes reads one");
          return true;
        }
        if (!seen.insert(keyword).second)
          refuse(quote(lines.line) + " stands for the second time");
        if (keyword == "ndime")
        {
          if (count() != dim)
            refuse("NDIME is " + quote(lines.value) + ", but Dimension is " + std::to_string(dim));
        }
        else if (keyword == "nelem")
          for_rows("cell", [&] { read_element(0); });
        else if (keyword == "npoin")
          for_rows("point", [&] { read_point(); });
        else if (keyword == "nmark")
          for (std::size_t m = count(); m > 0; --m)
            read_marker();
        else
          refuse(quote(lines.line) +
                 " has no keyword that can stand here. They are NDIME, NELEM, " +
                 "NPOIN and NMARK, whose count may be too small");
        return true;
      }

      template <typename Read>
      void for_rows(const std::string &thing, const Read &read)
      {
        const std::size_t n = count(), heading = lines.number;
        if (n == 0 && thing != "face")
          refuse("the mesh has no " + thing + "s");
        for (std::size_t i = 0; i < n; ++i, read())
          if (!lines.next() || !lines.keyword.empty())
            refuse("line " + std::to_string(heading) + " has promised " + std::to_string(n) + ' ' +
                   thing + "s, but they end here after " + std::to_string(i));
      }

      /// Up to two indices may follow the numbers that count.
      std::vector<std::string> row_of(const std::size_t n_numbers) const
      {
        std::vector<std::string> words = lines.words();
        if (words.size() < n_numbers || words.size() > n_numbers + 2)
          refuse("it has " + std::to_string(words.size()) + " numbers, and needs " +
                 std::to_string(n_numbers));
        words.resize(n_numbers);
        return words;
      }

      void read_element(const std::size_t marker)
      {
        const std::size_t type = whole_number(lines.value.substr(0, lines.value.find(' ')));
        if (type == 14)
          refuse("the cell is a pyramid, which can't be split into hexahedra");
        const auto shape = su2_shapes.find(type);
        if (shape == su2_shapes.end() || shape->second.dim != (marker > 0 ? dim - 1 : dim))
          refuse(std::to_string(type) + " is not the type of a " + (marker > 0 ? "face" : "cell") +
                 " in " + std::to_string(dim) + "D");
        const std::vector<std::string> words = row_of(1 + shape->second.n_nodes);
        Element element = {lines.number, marker, shape->second.gmsh_type};
        for (std::size_t i = 1; i < words.size(); ++i)
          element.nodes.push_back(whole_number(words[i]));
        if (std::set(element.nodes.begin(), element.nodes.end()).size() < element.nodes.size())
          refuse("it has a point twice");
        elements.push_back(element);
      }

      void read_point()
      {
        points += std::to_string(++n_points);
        for (std::string word : row_of(dim))
        {
          std::replace_if(
              word.begin(), word.end(), [](const char c) { return c == 'D' || c == 'd'; }, 'e');
          const std::optional<double> x = to_number(word);
          if (!x || !std::isfinite(*x))
            refuse(quote(word) + " is not a coordinate");
          points += ' ' + to_text(*x);
        }
        points += dim == 2 ? " 0\n" : "\n";
      }

      void read_marker()
      {
        const auto expect = [&](const std::string &keyword)
        {
          if (!lines.next() || lines.keyword != fold_name(keyword))
            refuse(keyword + " should follow here. A count above may be wrong");
        };
        expect("MARKER_TAG");
        const std::string name = lines.value;
        constexpr std::size_t longest_name = 120; // as in Gmsh
        if (name.empty() || name.size() > longest_name ||
            name.find_first_of("\"$") != std::string::npos)
          refuse(quote(name) + " can't be the name of a side");
        if (name == "SEND_RECEIVE")
          refuse("the mesh is partitioned, or has SU2's old periodic layers. Use the original");
        markers.push_back(name);
        expect("MARKER_ELEMS");
        for_rows("face", [&] { read_element(markers.size()); });
      }

      void check_nodes() const
      {
        std::vector<std::vector<const Element *>> cells_at(n_points);
        for (const Element &element : elements)
          for (const std::size_t node : element.nodes)
            if (node >= n_points)
              refuse("there is no point " + std::to_string(node) + "; they count from 0 to " +
                         std::to_string(n_points - 1),
                     element.line);
            else if (element.marker == 0)
              cells_at[node].push_back(&element);
        for (const Element &face : elements)
        {
          const auto has_face = [&](const Element *cell)
          {
            return std::all_of(
                face.nodes.begin(), face.nodes.end(),
                [&](const std::size_t node)
                { return std::count(cell->nodes.begin(), cell->nodes.end(), node) > 0; });
          };
          const auto &cells = cells_at[face.nodes[0]];
          if (face.marker > 0 && std::none_of(cells.begin(), cells.end(), has_face))
            refuse("no cell has this face", face.line);
        }
      }

      Su2Lines lines;
      unsigned int dim;
      std::set<std::string> seen;
      std::vector<std::string> markers;
      std::vector<Element> elements;
      std::string points; ///< as Gmsh's lines
      std::size_t n_points = 0;
    };
  } // namespace

  bool is_su2_mesh(const std::string &text)
  {
    Su2Lines lines(text);
    return lines.next() && std::set<std::string>{"ndime", "nzone", "izone", "nelem", "npoin"}.count(
                               lines.keyword) > 0;
  }

  std::string su2_as_gmsh(const std::string &text, const unsigned int dim)
  {
    return Su2Reader(text, dim).as_gmsh();
  }
} // namespace noes::internal
