// Adds up the soft links of a corpus. The sums are all that an alignment model holds.
#pragma once

#include <algorithm>

#include "alignment/soft_links.hh"
#include "common/vocabulary.hh"

namespace mosescompat::alignment {

// How far the partner of a word lies from the partner of the word before it, from -kFarJump to
// kFarJump. The two ends also stand for all that is further.
constexpr int kFarJump = 8;
using JumpCounts = std::array<uint64_t, 2 * kFarJump + 1>;

inline size_t jump_index(int distance) {
  return std::clamp(distance, -kFarJump, kFarJump) + kFarJump;
}

// Both sides share one vocabulary, so a word that is spelled alike in both has one id.
class LinkCounter {
 public:
  // Whenever there are `most_pairs` pairs of words, the lighter half is forgotten.
  explicit LinkCounter(size_t most_pairs) : most_pairs_(most_pairs) {}

  void add(const Batch& batch) {
    size_t line = 0;
    const auto add_piece = [&](const Piece& piece) {
      add_words(piece);
      if (line >= kLinesForJumps) return;
      for (int side : {0, 1}) add_jumps(piece, side);
    };
    batch.for_each_piece(add_piece, [&] { ++line; });
  }

  const Vocabulary& words() const { return words_; }
  const std::vector<Sides<uint32_t>>& frequencies() const { return frequencies_; }
  const Sides<JumpCounts>& jumps() const { return jumps_; }
  bool has_pruned() const { return has_pruned_; }

  // In order. The counter keeps none of them.
  std::vector<PairCount> take_pairs() {
    std::vector<PairCount> pairs;
    pairs.reserve(pairs_.size());
    pairs_.for_each([&](PairCount pair) { pairs.push_back(pair); });
    pairs_ = PairCounts();
    const auto key = [](PairCount pair) { return uint64_t{pair.source} << 32 | pair.target; };
    std::sort(pairs.begin(), pairs.end(), [&](auto a, auto b) { return key(a) < key(b); });
    return pairs;
  }

 private:
  static constexpr size_t kLinesForJumps = 100;  // of a batch: plenty for so few numbers

  void add_words(const Piece& piece) {
    for (int side : {0, 1}) {
      ids_[side].clear();
      for (const std::string_view token : piece.tokens[side]) {
        ids_[side].push_back(words_.intern(token));
        frequencies_.resize(words_.size());
        ++frequencies_[ids_[side].back()][side];
      }
    }
    for (const SoftLink link : piece.links) {
      pairs_.prefetch(PairCounts::hash(ids_[0][link.position(0)], ids_[1][link.position(1)]));
    }
    for (const SoftLink link : piece.links) {
      pairs_.add({ids_[0][link.position(0)], ids_[1][link.position(1)], link.weight()});
      if (pairs_.size() < most_pairs_) continue;
      pairs_.prune(most_pairs_ / 2);
      has_pruned_ = true;
    }
  }

  void add_jumps(const Piece& piece, int side) {
    std::vector<std::vector<SoftLink>> of_word(piece.tokens[side].size() + 1);
    for (const SoftLink link : piece.links) of_word[link.position(side)].push_back(link);
    for (const SoftLink from : piece.links) {
      for (const SoftLink to : of_word[from.position(side) + 1]) {
        const int distance = to.position(!side) - from.position(!side);
        jumps_[side][jump_index(distance)] += from.weight() * to.weight();
      }
    }
  }

  size_t most_pairs_;
  bool has_pruned_ = false;
  Vocabulary words_;
  std::vector<Sides<uint32_t>> frequencies_;
  PairCounts pairs_;
  Sides<JumpCounts> jumps_{};
  Sides<std::vector<uint32_t>> ids_;
};

}  // namespace mosescompat::alignment
