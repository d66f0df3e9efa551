// Numbers to and from text, whatever the locale.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>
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

namespace detail {

constexpr int kMostDecimals = 60;
constexpr auto kPowersOfTen = [] {
  std::array<double, kMostDecimals + 1> powers{1};
  for (int i = 1; i <= kMostDecimals; ++i) powers[i] = powers[i - 1] * 10;
  return powers;
}();

// Writes a positive `value` as %g does, and returns the end. Returns null for the rare values that
// one multiplication cannot round safely: very large or small ones, and near ties.
inline char* write_six_digits(char* out, double value) {
  if (!(value > 1e-50 && value < 999999)) return nullptr;
  int exponent = std::ilogb(value) * 1233 >> 12;  // 1233 / 4096 is log10(2)
  if (value * kPowersOfTen[5 - exponent] >= 1e6) ++exponent;
  const double scaled = value * kPowersOfTen[5 - exponent];
  uint32_t rounded = static_cast<uint32_t>(scaled + 0.5);
  if (scaled < 1e5 || rounded > 999999 || std::abs(scaled - rounded) > 0.49999) return nullptr;

  const bool scientific = exponent < -4;
  const int whole_digits = scientific ? 1 : exponent + 1;
  if (whole_digits <= 0) {
    std::memcpy(out, "0.000", 5);
    out += 2 - whole_digits;
  }
  for (int written = 0; rounded != 0 || written < whole_digits; ++written) {
    if (written > 0 && written == whole_digits) *out++ = '.';
    *out++ = static_cast<char>('0' + rounded / 100000);
    rounded = rounded % 100000 * 10;
  }
  if (!scientific) return out;
  const char tail[] = {'e', '-', static_cast<char>('0' - exponent / 10),
                       static_cast<char>('0' - exponent % 10)};
  return std::copy_n(tail, sizeof tail, out);
}

}  // namespace detail

// As printf's %g, which is how Moses's streams write numbers.
inline void append_number(std::string& out, double value) {
  char text[32] = "-";
  char* end = detail::write_six_digits(text + (value < 0), std::abs(value));
  if (!end) end = std::to_chars(text, std::end(text), value, std::chars_format::general, 6).ptr;
  out.append(text, end - text);
}

}  // namespace mosescompat
