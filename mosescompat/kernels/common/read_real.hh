// std::from_chars for floats and doubles, which libc++ lacks.
#pragma once

#include <charconv>
#include <string_view>

#ifndef __cpp_lib_to_chars
#include <cerrno>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <string>
#include <type_traits>
#ifdef __APPLE__
#include <xlocale.h>
#endif
#endif

namespace mosescompat {

// Reads the whole token, correctly rounded, whatever the locale. Sets `value` only on success.
template <class Real>
std::errc read_real(std::string_view token, Real& value) {
  Real read = 0;
#ifdef __cpp_lib_to_chars
  const auto [stop, error] = std::from_chars(token.data(), token.data() + token.size(), read);
  if (stop != token.data() + token.size()) return std::errc::invalid_argument;
  if (error != std::errc()) return error;
#else
  // strtod alone would also take leading spaces, a plus sign and hexadecimal.
  if (token.empty() || token[0] <= ' ' || token[0] == '+') return std::errc::invalid_argument;
  if (token.substr(0, 3).find_first_of("xX") != token.npos) return std::errc::invalid_argument;
  static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
  const std::string text(token);
  char* stop = nullptr;
  errno = 0;
  if constexpr (std::is_same_v<Real, float>) {
    read = strtof_l(text.c_str(), &stop, plain);
  } else {
    read = strtod_l(text.c_str(), &stop, plain);
  }
  if (stop != text.c_str() + text.size()) return std::errc::invalid_argument;
  if (errno == ERANGE && (read == 0 || std::isinf(read))) return std::errc::result_out_of_range;
#endif
  value = read;
  return {};
}

}  // namespace mosescompat
