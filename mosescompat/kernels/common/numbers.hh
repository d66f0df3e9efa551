// Numbers to and from text, whatever the locale.
#pragma once

#include <charconv>
#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>

#include "common/error.hh"

namespace mosescompat {

// The whole token as a number. Infinities are numbers; NaN is not.
inline double parse_double(std::string_view token) {
  const char* end = token.data() + token.size();
  const char* begin = token.data() + (token.size() > 1 && token[0] == '+');
  double value = 0;
  const auto [stop, error] = std::from_chars(begin, end, value);
  if (error != std::errc() || stop != end || std::isnan(value)) {
    throw BadInput(quoted(token) + " is not a number");
  }
  return value;
}

inline float parse_float(std::string_view token) { return static_cast<float>(parse_double(token)); }

inline uint32_t parse_index(std::string_view token) {
  uint32_t value = 0;
  const auto [stop, error] = std::from_chars(token.data(), token.data() + token.size(), value);
  if (error != std::errc() || stop != token.data() + token.size()) {
    throw BadInput(quoted(token) + " is not a whole number");
  }
  return value;
}

inline void append_integer(std::string& out, int64_t value) {
  char digits[24];
  out.append(digits, std::to_chars(digits, digits + sizeof digits, value).ptr);
}

// As printf's %g, which is how Moses's streams write numbers.
inline void append_number(std::string& out, double value) {
  char digits[32];
  out.append(
      digits,
      std::to_chars(digits, digits + sizeof digits, value, std::chars_format::general, 6).ptr);
}

}  // namespace mosescompat
