// The last step of estimation: the n-gram lines of an ARPA file.
#pragma once

#include <charconv>
#include <cmath>
#include <string>

#include "common/vocabulary.hh"
#include "lm/records.hh"

namespace mosescompat::lm {

// The fewest digits that give the value back, spelled as KenLM spells them.
inline void append_shortest(std::string& out, float value) {
  const bool tiny = value != 0 && std::fabs(value) < 1e-6f;
  const auto format = tiny ? std::chars_format::scientific : std::chars_format::fixed;
  char digits[48];
  out.append(digits, std::to_chars(digits, digits + sizeof digits, value, format).ptr - digits);
  if (tiny && out[out.size() - 2] == '0') out.erase(out.size() - 2, 1);  // e-07 becomes e-7
}

// `records` are Interpolator's of order `n`, sorted.
inline std::string print_ngrams(const Vocabulary& vocabulary, Span<const Cell> records, size_t n,
                                bool with_backoff) {
  std::string out;
  for (const Cell* record = records.begin(); record != records.end(); record += n + 2) {
    append_shortest(out, bits_float(record[n]));
    for (size_t i = n; i-- > 0;) {
      out += i + 1 == n ? '\t' : ' ';
      out += vocabulary[record[i]];
    }
    if (with_backoff) {
      out += '\t';
      append_shortest(out, bits_float(record[n + 1]));
    }
    out += '\n';
  }
  return out;
}

}  // namespace mosescompat::lm
