// Numbers to and from text, whatever the locale. Tables hold hundreds of millions of short
// decimals, so these have exact shortcuts, and all else goes to the standard library.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "common/bytes.hh"
#include "common/error.hh"
#include "common/read_real.hh"
#include "common/text.hh"

namespace mosescompat {
namespace detail {

constexpr int kMostDecimals = 60, kMostExactDecimals = 22, kMostExactDigits = 15;
constexpr auto kPowersOfTen = [] {
  std::array<double, kMostDecimals + 1> powers{1};
  for (int i = 1; i <= kMostDecimals; ++i) powers[i] = powers[i - 1] * 10;
  return powers;
}();

// Appends the digits at `at` to `number`, moves past them, and says how many there were.
inline ptrdiff_t read_digits(const char*& at, const char* end, uint64_t& number) {
  const char* begin = at;
  for (; at != end && is_digit(*at); ++at) number = number * 10 + (*at - '0');
  return at - begin;
}

// Reads such as 12, -0.25 and 1.5e-07 from the front of `text`, and returns their length, or 0.
// A double holds their digits and their power of ten, so one division rounds correctly (Clinger
// 1990).
inline size_t read_short_decimal(std::string_view text, double& value) {
  const char *at = text.data(), *end = at + text.size();
  const bool negative = at != end && *at == '-';
  uint64_t digits = 0, shift = 0;
  const ptrdiff_t whole_digits = read_digits(at += negative, end, digits);
  const ptrdiff_t decimals = at != end && *at == '.' ? read_digits(++at, end, digits) : 0;
  if (end - at >= 4 && at[0] == 'e' && at[1] == '-') {
    at += 2;
    if (read_digits(at, end, shift) != 2) return 0;
  }
  if (whole_digits == 0 || whole_digits + decimals > kMostExactDigits) return 0;
  if (decimals + shift > kMostExactDecimals) return 0;
  value = static_cast<int64_t>(digits) / kPowersOfTen[decimals + shift];
  if (negative) value = -value;
  return at - text.data();
}

[[gnu::noinline]] inline double read_any_decimal(std::string_view token) {
  const bool has_plus = token.size() > 1 && token[0] == '+';
  double value = 0;
  if (read_real(token.substr(has_plus), value) != std::errc() || std::isnan(value)) {
    throw BadInput(quoted(token) + " is not a number");
  }
  return value;
}

// Writes six digits, of which `whole` stand before the point, without the zeros at their end. If
// `whole` is negative, so many zeros follow the point.
inline char* write_decimal(char* out, uint32_t digits, int whole) {
  constexpr int kDigits = 6;
  const bool starts_with_zero = whole <= 0;
  std::memcpy(out, "0.000", 5);
  if (starts_with_zero) out += 2 - whole;
  const int point = starts_with_zero ? kDigits : whole;
  out[point] = '.';
  for (int i = kDigits - 1; i >= 0; --i, digits /= 10) out[i + (i >= point)] = '0' + digits % 10;
  char* end = out + kDigits + !starts_with_zero;
  while (end[-1] == '0') --end;
  return end - (end[-1] == '.');
}

// Writes a positive `value` as %g does, and returns the end. Returns null for the rare values that
// one multiplication cannot round safely: very large or small ones, and near ties.
inline char* write_six_digits(char* out, double value) {
  if (!(value > 1e-50 && value < 999999)) return nullptr;
  if (const uint32_t whole = value; whole == value) return std::to_chars(out, out + 6, whole).ptr;
  const int binary_exponent = (load<int64_t>(reinterpret_cast<const char*>(&value)) >> 52) - 1023;
  int exponent = binary_exponent * 1233 >> 12;  // 1233 / 4096 is log10(2)
  exponent += value * kPowersOfTen[5 - exponent] >= 1e6;
  const double scaled = value * kPowersOfTen[5 - exponent];
  const uint32_t rounded = static_cast<uint32_t>(scaled + 0.5);
  if (scaled < 1e5 || rounded > 999999 || std::abs(scaled - rounded) > 0.49999) return nullptr;

  if (exponent >= -4) return write_decimal(out, rounded, exponent + 1);
  const char tail[] = {'e', '-', static_cast<char>('0' - exponent / 10),
                       static_cast<char>('0' - exponent % 10)};
  return std::copy_n(tail, sizeof tail, write_decimal(out, rounded, 1));
}

}  // namespace detail

// The whole token as a number. Infinities are numbers; NaN is not.
inline double parse_double(std::string_view token) {
  double value = 0;
  const size_t length = detail::read_short_decimal(token, value);
  return length > 0 && length == token.size() ? value : detail::read_any_decimal(token);
}

// As parse_double(pop_token(rest)), but it passes over the usual number only once.
inline double pop_double(std::string_view& rest) {
  while (!rest.empty() && is_blank(rest.front())) rest.remove_prefix(1);
  double value = 0;
  const size_t length = detail::read_short_decimal(rest, value);
  if (length == 0 || (length < rest.size() && !is_blank(rest[length]))) {
    return detail::read_any_decimal(pop_token(rest));
  }
  rest.remove_prefix(length);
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

constexpr size_t kNumberRoom = 24;  // bytes, for any integer or any result of write_number

// As printf's %g, which is how Moses's streams write numbers. Returns the end.
inline char* write_number(char* out, double value) {
  *out = '-';
  char* end = detail::write_six_digits(out + (value < 0), std::abs(value));
  return end ? end
             : std::to_chars(out, out + kNumberRoom, value, std::chars_format::general, 6).ptr;
}

inline void append_number(std::string& out, double value) {
  char text[kNumberRoom];
  out.append(text, write_number(text, value) - text);
}

inline void append_integer(std::string& out, int64_t value) {
  char text[kNumberRoom];
  out.append(text, std::to_chars(text, std::end(text), value).ptr - text);
}

}  // namespace mosescompat
