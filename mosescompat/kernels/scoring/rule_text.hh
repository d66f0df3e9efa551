// Small pieces of rule lines that the kernels of this folder read and write alike.
#pragma once

#include <cmath>
#include <string>
#include <string_view>

#include "common/numbers.hh"
#include "common/text.hh"
#include "common/text_buffer.hh"
#include "common/wide_vectors.hh"
#include "formats/rule_syntax.hh"

namespace mosescompat::scoring {

// Moses's stand-in for e: the value of a binary feature that fires.
constexpr double kFires = 2.718;

inline bool is_nonterminal(std::string_view token) {
  return token.size() > 2 && is_bracketed(token);
}

// As pop_field, for a field that must be followed by another. `layout` shows a good line.
inline std::string_view pop_inner_field(std::string_view& rest, const char* layout) {
  const std::string_view field = pop_field(rest);
  if (!rest.data()) throw BadInput(std::string("too few fields; expected ") + layout);
  return field;
}

// Whether a field of some line has a tab or a doubled space inside. Moses's own files have doubled
// spaces only before `|||`. Written without branches, so that it becomes vector instructions.
inline bool is_untidy(std::string_view chunk) {
  unsigned char doubled = 0;
  for (size_t i = 4; i < chunk.size(); ++i) {
    const char* at = chunk.data() + i - 4;
    doubled |= (at[0] == ' ') & (at[1] == ' ') & ((at[2] != '|') | (at[4] != '|'));
  }
  return doubled || chunk.find('\t') != chunk.npos;
}

// The same lines with single spaces inside their fields: `chunk` itself, or a view of `storage`.
inline std::string_view tidy(std::string_view chunk, std::string& storage) {
  if (!with_wide_vectors([&] { return is_untidy(chunk); })) return chunk;
  storage.resize(chunk.size());
  size_t size = 0;
  bool after_blank = false;
  for (char byte : chunk) {
    const bool blank = is_blank(byte);
    storage[size] = blank ? ' ' : byte;
    size += !(blank && after_blank);
    after_blank = blank;
  }
  return {storage.data(), size};
}

inline bool is_possible_count(float number) { return number >= 0 && !std::isinf(number); }

inline float parse_count(std::string_view token) {
  const float count = parse_float(token);
  if (!is_possible_count(count)) throw BadInput(quoted(token) + " is not a possible count");
  return count;
}

// As parse_count(pop_token(rest)), which is left to word any complaint.
inline float pop_count(std::string_view& rest) {
  std::string_view before = rest;
  const float count = pop_double(rest);
  return is_possible_count(count) ? count : parse_count(pop_token(before));
}

// Zero, not NaN, for what was seen only in sentences of weight zero.
template <class Number>
Number share(Number part, Number whole) {
  return whole > 0 ? part / whole : 0;
}

// `log_sign` is 0 for a plain score, 1 for its logarithm and -1 for its negative logarithm.
inline float scaled(float score, int log_sign) {
  return log_sign == 0 ? score : log_sign * std::log(score);
}

// Calls visit(key, value) for each `{{Key value}}`.
template <class Visit>
void for_each_property(std::string_view properties, Visit&& visit) {
  for (size_t open = properties.find("{{"); open != properties.npos;) {
    const size_t next = properties.find("{{", open + 2);
    const size_t close = properties.rfind("}}", next);
    if (close == properties.npos || close < open) {
      throw BadInput("the property " + quoted(properties.substr(open)) + " has no closing }}");
    }
    std::string_view body = properties.substr(open + 2, close - open - 2);
    const std::string_view key = pop_token(body);
    visit(key, trim(body));
    open = next;
  }
}

// As for_each_line, without the blank ones.
template <class Visit>
void for_each_record(std::string_view chunk, Visit&& visit) {
  for_each_line(chunk, [&](std::string_view line) {
    if (line = trim(line); !line.empty()) visit(line);
  });
}

}  // namespace mosescompat::scoring
