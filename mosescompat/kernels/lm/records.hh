// Estimation streams records of 32-bit cells, a key and then values, through sorts.
#pragma once

#include <cstdint>
#include <vector>

#include "common/float_bits.hh"
#include "common/span.hh"

namespace mosescompat::lm {

using Cell = uint32_t;

// A type of its own, so that Python gets it as a buffer and not as a list.
struct Cells : std::vector<Cell> {
  using std::vector<Cell>::vector;
};

// Ids that every corpus vocabulary starts with. <unk> never occurs in a corpus.
enum SpecialWord : Cell { kUnknownWord, kSentenceStart, kSentenceEnd, kSpecialWords };

// A count leaves its top bit for this mark.
constexpr Cell kPruned = 1u << 31;

}  // namespace mosescompat::lm
