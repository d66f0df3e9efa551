// The two ways in which a pair of discontinuous units defeats synchronous context-free grammars:
// cross-serial (Søgaard and Kuhn 2009) and bonbon (Simard et al. 2005).
#pragma once

#include "common/range.hh"
#include "common/span.hh"

namespace mosescompat {

// A phrase pair or a translation unit. Each side's blocks are in order and not empty, and two
// units share no position.
struct BlockPair {
  Span<const Range> source, target;
};

enum class Configuration { kNone, kCrossSerial, kBonbon };

// Whether a block of `inner` lies in a gap of `outer`.
inline bool surrounds(Span<const Range> outer, Span<const Range> inner) {
  for (const Range& block : inner) {
    if (outer.front().begin < block.begin && block.begin < outer.back().begin) return true;
  }
  return false;
}

// Whether the blocks run a b a b, or b a b a.
inline bool interleave(Span<const Range> a, Span<const Range> b) {
  return surrounds(a, b) && surrounds(b, a);
}

inline Configuration configuration(BlockPair a, BlockPair b) {
  if (interleave(a.source, b.source) || interleave(a.target, b.target)) {
    return Configuration::kCrossSerial;
  }
  const bool bonbon = (surrounds(a.source, b.source) && surrounds(b.target, a.target)) ||
                      (surrounds(b.source, a.source) && surrounds(a.target, b.target));
  return bonbon ? Configuration::kBonbon : Configuration::kNone;
}

}  // namespace mosescompat
