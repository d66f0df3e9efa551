// How much weight the links between two words, or two stems, have in a corpus.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace mosescompat::alignment {

// Weights are whole numbers, so that a sum does not depend on its order. A sure link has this one.
constexpr uint32_t kSureWeight = 128;

struct PairCount {
  uint32_t source, target, weight;
};

// Open addressing, at most half full. A slot without weight is free.
class PairCounts {
 public:
  explicit PairCounts(size_t expected = 0) {
    while (size_t{1} << bits_ < 2 * expected) ++bits_;
    slots_.resize(size_t{1} << bits_);
  }

  static uint64_t hash(uint32_t source, uint32_t target) {
    return source * 0x9e3779b97f4a7c15ULL + target * 0xc2b2ae3d27d4eb4fULL;
  }

  uint32_t weight(uint32_t source, uint32_t target) const {
    return slots_[probe(source, target)].weight;
  }

  void prefetch(uint64_t hash) const { __builtin_prefetch(&slots_[hash >> (64 - bits_)]); }

  // The weight must not be 0. The sum stops at the largest that fits.
  void add(PairCount pair) {
    PairCount& slot = slots_[probe(pair.source, pair.target)];
    size_ += slot.weight == 0;
    pair.weight = std::min<uint64_t>(uint64_t{slot.weight} + pair.weight, UINT32_MAX);
    slot = pair;
    if (size_ * 2 > slots_.size()) *this = heavier_than(0, size_);
  }

  // Keeps at most `most` pairs, the heaviest.
  void prune(size_t most) {
    std::vector<uint32_t> weights;
    weights.reserve(size_);
    for_each([&](PairCount pair) { weights.push_back(pair.weight); });
    std::nth_element(weights.begin(), weights.end() - most - 1, weights.end());
    *this = heavier_than(weights.end()[-1 - static_cast<ptrdiff_t>(most)], size_ - 1);
  }

  template <class Visit>
  void for_each(Visit&& visit) const {
    for (const PairCount& slot : slots_) {
      if (slot.weight) visit(slot);
    }
  }

  size_t size() const { return size_; }

 private:
  size_t probe(uint32_t source, uint32_t target) const {
    for (size_t at = hash(source, target) >> (64 - bits_);; at = (at + 1) & (slots_.size() - 1)) {
      const PairCount& slot = slots_[at];
      if ((slot.source == source && slot.target == target) || !slot.weight) return at;
    }
  }

  PairCounts heavier_than(uint32_t weight, size_t expected) const {
    PairCounts kept(expected);
    for_each([&](PairCount pair) {
      if (pair.weight > weight) kept.add(pair);
    });
    return kept;
  }

  int bits_ = 4;
  std::vector<PairCount> slots_;
  size_t size_ = 0;
};

// Rules out most pairs that were never linked, from a table small enough for the processor's cache.
class PairFilter {
 public:
  explicit PairFilter(const PairCounts& pairs = PairCounts()) {
    while (size_t{1} << bits_ < 12 * pairs.size()) ++bits_;
    words_.resize(size_t{1} << (bits_ - 6));
    pairs.for_each([&](PairCount pair) {
      const uint64_t bit = PairCounts::hash(pair.source, pair.target) >> (64 - bits_);
      words_[bit / 64] |= uint64_t{1} << bit % 64;
    });
  }

  bool may_hold(uint64_t hash) const {
    const uint64_t bit = hash >> (64 - bits_);
    return words_[bit / 64] >> bit % 64 & 1;
  }

 private:
  int bits_ = 6;
  std::vector<uint64_t> words_;
};

}  // namespace mosescompat::alignment
