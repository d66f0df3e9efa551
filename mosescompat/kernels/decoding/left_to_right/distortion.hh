// The cost of a jump in the input, which both the distortion feature and cube pruning need.
#pragma once

#include "decoding/input.hh"

namespace mosescompat {

// With `early`, a jump also pays at once for the jump back that it commits to (Moore and Quirk
// 2007). A finished translation costs the same either way, but for its last jump to the end.
inline uint32_t distortion_cost(const Input& input, bool early, uint32_t first_gap,
                                uint32_t previous_end, Range next) {
  if (!early) return input.distance(previous_end, next.begin);
  if (next.begin == first_gap) return 0;
  if (next.end < previous_end) return 2 * next.size();
  return 2 * (next.end - std::max(first_gap, previous_end));
}

}  // namespace mosescompat
