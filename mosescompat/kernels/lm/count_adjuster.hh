// The second step of estimation: the adjusted counts of every order (Heafield et al., 2013).
#pragma once

#include <array>

#include "lm/records.hh"

namespace mosescompat::lm {

struct OrderStatistics {
  uint64_t kept = 0;                     // n-grams that pruning leaves
  std::array<uint64_t, 5> with_count{};  // n-grams with the adjusted count 0 to 4
};

// Takes NgramCounter's records, sorted, so that n-grams with the same suffix come together. Gives
// for each n-gram its context from the nearest word on, padded with zeros to order - 1 cells, its
// last word, and its adjusted count, perhaps marked kPruned.
class CountAdjuster {
 public:
  // An n-gram is pruned if it occurs at most thresholds[n - 1] times, or has a `banned` word.
  CountAdjuster(std::vector<uint64_t> thresholds, std::vector<bool> banned)
      : order_(thresholds.size()),
        thresholds_(std::move(thresholds)),
        banned_(std::move(banned)),
        statistics_(order_),
        words_(order_) {}

  Cells adjust(Span<const Cell> records) {
    Cells out;
    for (const Cell* record = records.begin(); record != records.end(); record += order_ + 1) {
      const Cell count = record[order_];
      size_t shared = 0;
      while (shared < open_.size() && record[shared] == words_[shared]) ++shared;
      while (open_.size() > shared) close(open_.back().adjusted, out);

      for (Suffix& suffix : open_) suffix.occurrences += count;
      if (shared) ++open_.back().adjusted;
      for (size_t n = shared; n < order_; ++n) {
        words_[n] = record[n];
        const bool banned = (n > 0 && open_.back().banned) || is_banned(record[n]);
        // Nothing can precede such an n-gram, so it keeps its plain count.
        const bool whole = n + 1 == order_ || record[n] == kSentenceStart;
        open_.push_back({count, whole ? count : 1, banned});
        if (whole) break;
      }
    }
    return out;
  }

  Cells finish() {
    Cells out;
    // KenLM tallies the very last n-gram of each order by its plain count. The discounts, and
    // so every probability, would differ a little from its own without the same slip.
    while (!open_.empty()) close(open_.back().occurrences, out);
    for (const Cell word : {kUnknownWord, kSentenceStart}) {
      words_[0] = word;
      open_.push_back({0, 0, false});
      close(0, out);
    }
    return out;
  }

  const std::vector<OrderStatistics>& statistics() const { return statistics_; }

 private:
  struct Suffix {
    uint64_t occurrences;
    Cell adjusted;
    bool banned;
  };

  bool is_banned(Cell word) const {
    return word >= kSpecialWords && !banned_.empty() && banned_[word];
  }

  void close(uint64_t tallied_as, Cells& out) {
    const size_t n = open_.size();
    const Suffix& suffix = open_.back();
    const bool special = n == 1 && words_[0] < kSpecialWords;
    const bool pruned = !special && (suffix.banned || suffix.occurrences <= thresholds_[n - 1]);
    OrderStatistics& statistics = statistics_[n - 1];
    statistics.kept += !pruned;
    if (tallied_as < statistics.with_count.size()) ++statistics.with_count[tallied_as];

    for (size_t i = 1; i < order_; ++i) out.push_back(i < n ? words_[i] : 0);
    out.push_back(words_[0]);
    out.push_back(suffix.adjusted | (pruned ? kPruned : 0));
    open_.pop_back();
  }

  size_t order_;
  std::vector<uint64_t> thresholds_;
  std::vector<bool> banned_;
  std::vector<OrderStatistics> statistics_;
  Cells words_;               // of the last record
  std::vector<Suffix> open_;  // its suffixes, from the shortest
};

}  // namespace mosescompat::lm
