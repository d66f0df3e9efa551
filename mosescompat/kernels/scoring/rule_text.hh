// Small pieces of rule lines that the kernels of this folder read and write alike.
#pragma once

#include <cmath>
#include <string>
#include <string_view>

#include "common/numbers.hh"
#include "common/text.hh"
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

// A trimmed field with one space between its tokens: `field` itself, or else a view of `storage`.
inline std::string_view single_spaced(std::string_view field, std::string& storage) {
  if (field.find('\t') == field.npos) {
    unsigned char doubled = 0;
    for (size_t i = 1; i < field.size(); ++i) doubled |= (field[i - 1] == ' ') & (field[i] == ' ');
    if (!doubled) return field;
  }
  storage = pop_token(field);
  while (!field.empty()) storage.append(" ").append(pop_token(field));
  return storage;
}

inline float parse_count(std::string_view token) {
  const float count = parse_float(token);
  if (count < 0 || std::isinf(count)) throw BadInput(quoted(token) + " is not a possible count");
  return count;
}

// Zero, not NaN, for what was seen only in sentences of weight zero.
template <class Number>
Number share(Number part, Number whole) {
  return whole > 0 ? part / whole : 0;
}

// Appends a space and the number.
inline void append_spaced(std::string& out, double value) {
  out += ' ';
  append_number(out, value);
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
