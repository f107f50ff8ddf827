#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace noes::internal
{
  /// A file's bytes. Throws an InputError that names the file if it can't be read, is no regular
  /// file, or is larger than `max_size` bytes.
  std::string read_file(const std::filesystem::path &path, std::size_t max_size);

  /// Turns UTF-8 or UTF-16, with or without a byte-order mark, or Latin-1 into UTF-8. Lines end
  /// in '\n', the last one too, and tabs and non-breaking spaces become spaces.
  std::string decode_text(const std::string &bytes);

  /// `decode_text(read_file(path, max_size))`.
  std::string read_text_file(const std::filesystem::path &path, std::size_t max_size);

  std::string trim(const std::string &text);

  /// The trimmed pieces between separators that are outside parentheses; none for blank text.
  std::vector<std::string> split(const std::string &text, char separator);

  std::string join(const std::vector<std::string> &pieces, const std::string &separator = ", ");

  /// The form in which names are compared: trimmed, single-spaced, ASCII letters in lower case.
  std::string fold_name(const std::string &name);

  /// The candidate that the fewest edits turn `name` into, whatever the case; empty if none.
  std::string nearest_name(const std::string &name, const std::vector<std::string> &candidates);

  /// `text` in single quotes for a message: cut short if long, and with no control characters.
  std::string quote(const std::string &text);

  /// The number that all of `word` is, with a decimal point or comma.
  std::optional<double> to_number(std::string word);

  /// A number in any locale, to `digits` significant digits. Zero digits asks for the shortest
  /// text that reads back as the same number.
  std::string to_text(double value, int digits = 0);
} // namespace noes::internal
