// Equal lines of a sorted run stand as one, with a zero byte and their number after it. That keeps
// their place among the other lines. Counts cannot be added up instead: they would round otherwise.
#pragma once

#include <string_view>

#include "common/numbers.hh"
#include "common/text.hh"
#include "common/text_buffer.hh"

namespace mosescompat::scoring {

constexpr int kMostRepeats = 9999;
constexpr size_t kRepeatDigits = 4;

inline TextBuffer fold_repeats(std::string_view sorted) {
  TextBuffer out;
  out.reserve(sorted.size() + kNumberRoom);
  while (!sorted.empty()) {
    const char* start = sorted.data();
    const std::string_view line = pop_line(sorted), ended(start, sorted.data() - start);
    int times = 1;
    for (; times < kMostRepeats && sorted.substr(0, ended.size()) == ended; ++times) {
      sorted.remove_prefix(ended.size());
    }
    out << line;
    if (times > 1) out << '\0' << times;
    out << '\n';
  }
  return out;
}

// How many lines `line` stands for. Removes that number from it.
inline uint32_t pop_repeats(std::string_view& line) {
  size_t at = line.size();
  while (at > 0 && line.size() - at < kRepeatDigits && is_digit(line[at - 1])) --at;
  if (at == 0 || at == line.size() || line[at - 1] != '\0' || line[at] == '0') return 1;
  const uint32_t times = parse_index(line.substr(at));
  line = line.substr(0, at - 1);
  return times;
}

}  // namespace mosescompat::scoring
