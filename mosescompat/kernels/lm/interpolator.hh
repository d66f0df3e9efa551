// The third step of estimation: interpolated modified Kneser-Ney (Chen and Goodman, 1998).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "lm/records.hh"

namespace mosescompat::lm {

// Takes CountAdjuster's records, sorted, so that each context comes whole and after the contexts
// that it backs off to. Gives for each order records of an n-gram from its last word on, its log
// probability and its log back-off. These two come in separate records, with 0 for the other,
// which sorting then adds up. The arithmetic is KenLM's to the bit, so in single precision.
class Interpolator {
 public:
  using Discounts = std::array<float, 3>;  // for the adjusted counts 1, 2, and 3 or more

  // Unigrams back off to a uniform distribution over `uniform_words`. If that is 0, <unk> gets
  // all that their discounts free, as in SRILM.
  Interpolator(std::vector<Discounts> discounts, size_t words, uint64_t uniform_words)
      : order_(discounts.size()),
        discounts_(std::move(discounts)),
        uniform_words_(uniform_words),
        context_(order_ - 1),
        probabilities_(order_ - 1, std::vector<float>(words)) {}

  std::vector<Cells> interpolate(Span<const Cell> records) {
    std::vector<Cells> out(order_);
    for (const Cell* record = records.begin(); record != records.end(); record += order_ + 1) {
      if (!std::equal(context_.begin(), context_.end(), record)) {
        close_context(out);
        std::copy_n(record, context_.size(), context_.begin());
      }
      const Cell count = record[order_];
      followers_.push_back({record[order_ - 1], count & ~kPruned, count >= kPruned});
    }
    return out;
  }

  std::vector<Cells> finish() {
    std::vector<Cells> out(order_);
    close_context(out);
    return out;
  }

 private:
  struct Follower {
    Cell word, count;
    bool pruned;
  };

  static size_t discount_class(Cell count) { return std::min<Cell>(count, 3) - 1; }

  // ARPA files spell the logarithm of zero -99.
  static Cell log_cell(float value) { return float_bits(std::max(-99.0f, std::log10(value))); }

  void close_context(std::vector<Cells>& out) {
    const size_t depth = std::find(context_.begin(), context_.end(), 0) - context_.begin();
    const Discounts& discounts = discounts_[depth];
    uint64_t total = 0, pruned = 0, discounted[3] = {};
    for (const Follower& follower : followers_) {
      total += follower.count;
      if (follower.pruned) {
        pruned += follower.count;
      } else if (follower.count) {
        ++discounted[discount_class(follower.count)];
      }
    }
    float freed = 0;
    for (size_t i = 0; i < discounts.size(); ++i) freed += discounts[i] * discounted[i];
    const float backoff = (freed + pruned) / total;

    for (const auto& [word, count, is_pruned] : followers_) {
      if (is_pruned) continue;
      const float own = count ? (count - discounts[discount_class(count)]) / total : 0;
      const float probability = depth ? own + backoff * probabilities_[depth - 1][word]
                                      : unigram_probability(word, own, backoff);
      if (depth < probabilities_.size()) probabilities_[depth][word] = probability;
      out[depth].push_back(word);
      append(out[depth], depth, log_cell(std::min(probability, 1.0f)), 0);
    }
    // With every follower pruned, the back-off is 1, and the context itself may be pruned.
    if (depth && pruned < total) append(out[depth - 1], depth, 0, log_cell(backoff));
    followers_.clear();
  }

  float unigram_probability(Cell word, float own, float backoff) const {
    if (word == kSentenceStart) return 1;
    if (!uniform_words_) return word == kUnknownWord ? backoff : own;
    return own + backoff * (1.0f / uniform_words_);
  }

  void append(Cells& out, size_t depth, Cell probability, Cell backoff) const {
    for (size_t i = 0; i < depth; ++i) out.push_back(context_[i]);
    out.push_back(probability);
    out.push_back(backoff);
  }

  size_t order_;
  std::vector<Discounts> discounts_;
  uint64_t uniform_words_;
  Cells context_;
  std::vector<Follower> followers_;
  std::vector<std::vector<float>> probabilities_;  // [n][word]: after the last n words of context_
};

}  // namespace mosescompat::lm
