// A stretch of a sentence.
#pragma once

#include <cstdint>

namespace mosescompat {

// Positions from `begin` up to, not including, `end`.
struct Range {
  uint32_t begin, end;

  uint32_t size() const { return end - begin; }
  bool operator==(Range other) const { return begin == other.begin && end == other.end; }
  bool contains(Range other) const { return begin <= other.begin && other.end <= end; }
  bool overlaps(Range other) const { return begin < other.end && other.begin < end; }
};

}  // namespace mosescompat
