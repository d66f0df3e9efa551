// Sums counts by target side, without the text of the sides: see training/counting/targets.py.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "common/hash.hh"
#include "common/hash_index.hh"
#include "common/span.hh"

namespace mosescompat::scoring {

// The count of one rule. 96 bits stand for its target side: among ten billion sides, the chance
// that two share them is under one in a billion.
struct TargetCount {
  TargetCount(std::string_view target, float count)
      : key(hash_text(target)),
        check(hash_bytes(target.data(), target.size(), 0xe7037ed1a0b428dbULL)),
        count(count) {}

  uint64_t key;
  uint32_t check;
  float count;
};

struct TargetTotal {
  float count = 0;
  uint32_t rules = 0;
};

// For each of `counts`, the total of its side, summed in their order.
inline std::vector<TargetTotal> total_by_target(Span<const TargetCount> counts) {
  HashIndex index;
  std::vector<uint32_t> firsts(counts.size());
  std::vector<TargetTotal> totals(counts.size());
  for (uint32_t i = 0; i < counts.size(); ++i) {
    firsts[i] = index.find_or_insert(counts[i].key, i, [&](uint32_t other) {
      return counts[other].key == counts[i].key && counts[other].check == counts[i].check;
    });
    totals[firsts[i]].count += counts[i].count;
    ++totals[firsts[i]].rules;
  }
  for (size_t i = 0; i < totals.size(); ++i) totals[i] = totals[firsts[i]];
  return totals;
}

}  // namespace mosescompat::scoring
