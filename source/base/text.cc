#include <noes/base/detail/text.h>
#include <noes/base/errors.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cstring>
#include <fstream>
#include <numeric>
#include <string_view>

namespace noes::internal
{
  namespace
  {
    constexpr char32_t byte_order_mark = 0xFEFF, zero_width_space = 0x200B;

    unsigned int byte_at(const std::string_view bytes, const std::size_t i)
    {
      return static_cast<unsigned char>(bytes[i]);
    }

    bool is_continuation(const char byte)
    {
      return (static_cast<unsigned char>(byte) >> 6) == 2;
    }

    /// Bytes that form no UTF-8 character are read as Latin-1, so a file may mix both.
    std::u32string from_utf8(const std::string_view bytes)
    {
      std::u32string characters;
      for (std::size_t i = 0; i < bytes.size(); ++i)
      {
        const unsigned int lead = byte_at(bytes, i);
        const std::size_t n_more = lead > 0xF4    ? 0
                                   : lead >= 0xF0 ? 3
                                   : lead >= 0xE0 ? 2
                                   : lead >= 0xC2 ? 1
                                                  : 0;
        const std::string_view rest = bytes.substr(i + 1, n_more);
        char32_t character = lead;
        if (n_more > 0 && rest.size() == n_more &&
            std::all_of(rest.begin(), rest.end(), is_continuation))
        {
          character &= 0x3FU >> n_more;
          for (std::size_t j = 0; j < n_more; ++j)
            character = character << 6 | (byte_at(rest, j) & 0x3FU);
          i += n_more;
        }
        characters += character;
      }
      return characters;
    }

    std::u32string from_utf16(const std::string_view bytes, const bool big_endian)
    {
      std::u32string characters;
      for (std::size_t i = 0; i + 1 < bytes.size(); i += 2)
      {
        const char32_t unit =
            byte_at(bytes, big_endian ? i : i + 1) << 8 | byte_at(bytes, big_endian ? i + 1 : i);
        const bool ends_pair =
            unit >> 10 == 0x37 && !characters.empty() && characters.back() >> 10 == 0x36;
        if (ends_pair)
          characters.back() = 0x10000 + ((characters.back() & 0x3FFU) << 10 | (unit & 0x3FFU));
        else
          characters += unit;
      }
      return characters;
    }

    /// Without a mark, UTF-16 shows by the zero byte in its first, ASCII, character.
    std::u32string to_characters(const std::string_view bytes)
    {
      if (bytes.size() < 2)
        return from_utf8(bytes);
      const unsigned int first = byte_at(bytes, 0), second = byte_at(bytes, 1);
      if ((first == 0xFF && second == 0xFE) || (first != 0 && second == 0))
        return from_utf16(bytes, false);
      if ((first == 0xFE && second == 0xFF) || (first == 0 && second != 0))
        return from_utf16(bytes, true);
      return from_utf8(bytes);
    }

    bool is_space(const char32_t c)
    {
      return c == '\t' || c == '\f' || c == '\v' || c == 0xA0 || (c >= 0x2000 && c <= 0x200A) ||
             c == 0x202F || c == 0x3000;
    }

    void append_utf8(const char32_t c, std::string &text)
    {
      const unsigned int n_more = c < 0x80 ? 0 : c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
      constexpr std::array<unsigned int, 4> lead = {0, 0xC0, 0xE0, 0xF0};
      text += static_cast<char>(lead[n_more] | c >> (6 * n_more));
      for (unsigned int i = n_more; i-- > 0;)
        text += static_cast<char>(0x80U | (c >> (6 * i) & 0x3FU));
    }

    /// Levenshtein's distance.
    std::size_t edit_distance(const std::string &a, const std::string &b)
    {
      std::vector<std::size_t> row(b.size() + 1);
      std::iota(row.begin(), row.end(), 0);
      for (const char letter : a)
      {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 0; j < b.size(); ++j)
        {
          const std::size_t replaced = diagonal + (letter == b[j] ? 0 : 1);
          diagonal = row[j + 1];
          row[j + 1] = std::min({replaced, row[j] + 1, row[j + 1] + 1});
        }
      }
      return row.back();
    }
  } // namespace

  std::string read_file(const std::filesystem::path &path, const std::size_t max_size)
  {
    const std::string name = path.string();
    std::error_code error;
    const std::filesystem::file_status status = std::filesystem::status(path, error);
    if (error)
      throw InputError(name + ": " + error.message() + ".");
    if (!std::filesystem::is_regular_file(status))
      throw InputError(name + (is_directory(status) ? ": this is a folder, not a file."
                                                    : ": this is not a regular file."));
    const std::size_t size = std::filesystem::file_size(path, error);
    if (size > max_size)
      throw InputError(name + ": the file has " + std::to_string(size) +
                       " bytes, and the limit is " + std::to_string(max_size) + ".");

    std::string bytes(size, '\0');
    std::ifstream file(path, std::ios::binary);
    if (!file || !file.read(bytes.data(), static_cast<std::streamsize>(size)))
      throw InputError(name + ": the file can't be read (" + std::strerror(errno) + ").");
    return bytes;
  }

  std::string decode_text(const std::string &bytes)
  {
    std::string text;
    text.reserve(bytes.size() + 1);
    char32_t previous = 0;
    for (const char32_t c : to_characters(bytes))
    {
      if (c == '\r' || (c == '\n' && previous != '\r'))
        text += '\n';
      else if (c != '\n' && c != byte_order_mark && c != zero_width_space)
        append_utf8(is_space(c) ? U' ' : c, text);
      previous = c;
    }
    if (!text.empty() && text.back() != '\n')
      text += '\n';
    return text;
  }

  std::string read_text_file(const std::filesystem::path &path, const std::size_t max_size)
  {
    return decode_text(read_file(path, max_size));
  }

  std::string trim(const std::string &text)
  {
    constexpr const char *blanks = " \t\r\n";
    const std::size_t first = text.find_first_not_of(blanks);
    if (first == std::string::npos)
      return "";
    return text.substr(first, text.find_last_not_of(blanks) + 1 - first);
  }

  std::vector<std::string> split(const std::string &text, const char separator)
  {
    if (trim(text).empty())
      return {};
    std::vector<std::string> pieces(1);
    int depth = 0;
    for (const char c : text)
    {
      depth += c == '(' ? 1 : c == ')' ? -1 : 0;
      if (c == separator && depth <= 0)
        pieces.emplace_back();
      else
        pieces.back() += c;
    }
    std::transform(pieces.begin(), pieces.end(), pieces.begin(), trim);
    return pieces;
  }

  std::string join(const std::vector<std::string> &pieces, const std::string &separator)
  {
    std::string text;
    for (std::size_t i = 0; i < pieces.size(); ++i)
      text += (i > 0 ? separator : "") + pieces[i];
    return text;
  }

  std::string fold_name(const std::string &name)
  {
    std::string folded;
    for (const char c : trim(name))
      if (c != ' ' || folded.back() != ' ')
        folded += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    return folded;
  }

  std::string nearest_name(const std::string &name, const std::vector<std::string> &candidates)
  {
    // The distance costs the product of the lengths, and nobody mistypes more than this.
    constexpr std::size_t max_length = 100;
    const std::string folded = fold_name(name.substr(0, max_length));
    std::string nearest;
    std::size_t least = std::string::npos;
    for (const std::string &candidate : candidates)
      if (const std::size_t distance =
              edit_distance(folded, fold_name(candidate.substr(0, max_length)));
          distance < least)
      {
        least = distance;
        nearest = candidate;
      }
    return nearest;
  }

  std::string quote(const std::string &text)
  {
    // Leaves room for the rest of a message on two lines of a terminal.
    constexpr std::size_t max_length = 70;
    std::size_t length = std::min(text.size(), max_length);
    while (length > 0 && length < text.size() && is_continuation(text[length]))
      --length;
    std::string shown = text.substr(0, length);
    std::replace_if(
        shown.begin(), shown.end(), [](const unsigned char c) { return c < ' ' || c == 0x7F; },
        '?');
    return "'" + shown + (length < text.size() ? "...'" : "'");
  }

  std::optional<double> to_number(std::string word)
  {
    std::replace(word.begin(), word.end(), ',', '.');
    if (const std::string minus = "\xE2\x88\x92"; word.rfind(minus, 0) == 0)
      word.replace(0, minus.size(), "-");
    const char *const end = word.data() + word.size();
    double value = 0.;
    const auto [rest, error] = std::from_chars(word.data() + (word[0] == '+' ? 1 : 0), end, value);
    return error == std::errc() && rest == end ? std::optional(value) : std::nullopt;
  }

  std::string to_text(const double value, const int digits)
  {
    std::array<char, 64> buffer;
    char *const first = buffer.data(), *const last = first + buffer.size();
    return {first, digits == 0
                       ? std::to_chars(first, last, value).ptr
                       : std::to_chars(first, last, value, std::chars_format::general, digits).ptr};
  }
} // namespace noes::internal
