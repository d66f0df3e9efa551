// How far a left-to-right hypothesis has come, and the ways on from there.
#pragma once

#include <cstdint>

#include "common/span.hh"
#include "decoding/hypergraph.hh"

namespace mosescompat {

// A set of input positions, as a view of its bits.
class Coverage {
 public:
  static constexpr uint32_t kBits = 32;

  Coverage() = default;
  explicit Coverage(Span<const uint32_t> bits) : bits_(bits) {}

  static void add(Span<uint32_t> bits, Range range) {
    for (uint32_t at = range.begin; at < range.end; ++at) bits[at / kBits] |= 1u << at % kBits;
  }

  Span<const uint32_t> bits() const { return bits_; }
  bool has(uint32_t position) const { return bits_[position / kBits] >> position % kBits & 1; }

  // The first position of `range` that is in the set, or is not; `range.end` if there is none.
  uint32_t find(bool covered, Range range) const {
    for (uint32_t at = range.begin; at < range.end; at += kBits - at % kBits) {
      const uint32_t word = (covered ? bits_[at / kBits] : ~bits_[at / kBits]) >> at % kBits;
      if (word) return std::min(range.end, at + __builtin_ctz(word));
    }
    return range.end;
  }
  bool any(Range range) const { return find(true, range) < range.end; }
  bool all(Range range) const { return find(false, range) == range.end; }

 private:
  Span<const uint32_t> bits_;
};

// Shared by all hypotheses that have covered the same words and owe the same, so whatever depends
// on that alone is worked out once.
struct Progress {
  uint32_t id;
  Coverage coverage;
  Span<const uint32_t> owed;  // what must still be produced besides: the Planner's to interpret
  uint32_t covered;           // how many positions
  uint32_t first_gap;
  float future;  // an estimate of the score still to come
  bool complete;
};

// Rules that apply at one site and lead to the same progress.
struct Move {
  const Site* site;
  RuleList rules;
  const Progress* next;
};

// A left-to-right system is a Planner: the search knows nothing else about its rules.
class Planner {
 public:
  virtual ~Planner() = default;

  // Forgets the last sentence. `input` lives until the next call.
  virtual const Progress& begin_sentence(const Input& input) = 0;
  virtual const Progress& progress(uint32_t id) const = 0;
  // Every move covers more words. Moves that begin at the same position are adjacent. They are
  // valid until the next call.
  virtual Span<const Move> moves(const Progress& from) = 0;
};

}  // namespace mosescompat
