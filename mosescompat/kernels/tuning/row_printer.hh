// Matrices of feature values or metric statistics as text, a line for each row.
#pragma once

#include <cmath>

#include "common/text_buffer.hh"

namespace mosescompat::tuning {

inline void append_value(TextBuffer& out, float value) {
  if (!std::signbit(value) && value < 1e6f && value == static_cast<int>(value)) {
    out << static_cast<int>(value);  // the same text, and sooner
  } else {
    out << double{value};
  }
}

// As the tuners' data files spell them: a space after each value.
inline TextBuffer format_rows(const float* values, size_t rows, size_t width) {
  TextBuffer out;
  for (size_t row = 0; row < rows; ++row, out << '\n') {
    for (size_t column = 0; column < width; ++column, out << ' ') append_value(out, *values++);
  }
  return out;
}

// As megam reads them: ` F3 0.5` for each value that is further from zero than `least`.
inline TextBuffer format_numbered_rows(const float* values, size_t rows, size_t width,
                                       double least) {
  TextBuffer out;
  for (size_t row = 0; row < rows; ++row, out << '\n') {
    for (size_t column = 0; column < width; ++column, ++values) {
      if (std::abs(*values) <= least) continue;
      out << " F" << static_cast<int>(column);
      append_value(out << ' ', *values);
    }
  }
  return out;
}

}  // namespace mosescompat::tuning
