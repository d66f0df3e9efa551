// The labels that the input's tree gives to its spans.
#pragma once

#include <algorithm>
#include <vector>

#include "decoding/input.hh"
#include "decoding/words.hh"

namespace mosescompat {

class SourceLabels {
 public:
  void read(const Input& input, Words& words) {
    by_begin_.assign(input.size, {});
    for (const Input::Constituent& constituent : input.constituents) {
      by_begin_[constituent.range.begin].push_back(
          {constituent.range.end, words.intern(constituent.label)});
    }
  }

  bool has(Range range, StringId label) const {
    const auto& found = by_begin_[range.begin];
    return std::find(found.begin(), found.end(), std::pair(range.end, label)) != found.end();
  }

  // Lowest first.
  std::vector<StringId> chain(Range range) const {
    std::vector<StringId> labels;
    for (const auto& [end, label] : by_begin_[range.begin]) {
      if (end == range.end) labels.push_back(label);
    }
    return labels;
  }

  bool is_constituent(Range range) const {
    const auto& found = by_begin_[range.begin];
    return std::any_of(found.begin(), found.end(),
                       [&](const auto& entry) { return entry.first == range.end; });
  }

  // Of the constituents that begin there; `begin` if there is none.
  uint32_t furthest_end(uint32_t begin) const {
    uint32_t furthest = begin;
    for (const auto& [end, label] : by_begin_[begin]) furthest = std::max(furthest, end);
    return furthest;
  }

 private:
  std::vector<std::vector<std::pair<uint32_t, StringId>>> by_begin_;  // end and label
};

}  // namespace mosescompat
