// Lines, fields and tokens as views into a chunk. Only space and tab separate tokens, as in Moses.
#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "common/error.hh"

namespace mosescompat {

inline bool is_blank(char c) { return c == ' ' || c == '\t'; }

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

inline std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

// The pop_ functions remove a piece from the front of `rest`, with its separator, and return it.

inline std::string_view pop_line(std::string_view& rest) {
  const std::string_view line = rest.substr(0, rest.find('\n'));
  rest.remove_prefix(std::min(line.size() + 1, rest.size()));
  return line;
}

// Empty when no token is left.
inline std::string_view pop_token(std::string_view& rest) {
  size_t begin = 0;
  while (begin < rest.size() && is_blank(rest[begin])) ++begin;
  size_t end = begin;
  while (end < rest.size() && !is_blank(rest[end])) ++end;
  const std::string_view token(rest.data() + begin, end - begin);
  rest.remove_prefix(end);
  return token;
}

// The trimmed text before the next `|||`. After the last field, `rest.data()` is null.
inline std::string_view pop_field(std::string_view& rest) {
  const size_t end = rest.find("|||");
  const std::string_view field = trim(rest.substr(0, end));
  rest = end == std::string_view::npos ? std::string_view() : rest.substr(end + 3);
  return field;
}

inline void split_tokens(std::string_view text, std::vector<std::string_view>& tokens) {
  tokens.clear();
  for (auto token = pop_token(text); !token.empty(); token = pop_token(text)) {
    tokens.push_back(token);
  }
}

// Calls visit(line) for each line of a chunk, and says which line caused a BadInput.
template <class Visit>
void for_each_line(std::string_view chunk, Visit&& visit) {
  size_t index = 0;
  try {
    for (; !chunk.empty(); ++index) visit(pop_line(chunk));
  } catch (const LineError&) {
    throw;
  } catch (const BadInput& error) {
    throw LineError(error.what(), index);
  }
}

}  // namespace mosescompat
