// The edits of TER (Snover et al., 2006): shifts of blocks of words, then single words.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>
#include <vector>

#include "common/text.hh"
#include "common/vocabulary.hh"

namespace mosescompat::tuning {

// The search for shifts is greedy, so its limits and the way it breaks ties are part of the metric.
// They are sacrebleu's.
class ShiftSearch {
 public:
  explicit ShiftSearch(std::string_view reference) {
    for (auto word = pop_token(reference); !word.empty(); word = pop_token(reference)) {
      wanted_.push_back(vocabulary_.intern(word));
    }
  }

  int edits(std::string_view translation) {
    words_.clear();
    for (auto word = pop_token(translation); !word.empty(); word = pop_token(translation)) {
      words_.push_back(vocabulary_.find(word));
    }
    costs_.assign((words_.size() + 1) * width(), kUnreachable);
    for (int j = 0; j < width(); ++j) costs_[j] = j;
    trial_costs_ = costs_;
    tries_ = 0;
    for (int shifts = 0;; ++shifts) {
      const int distance = fill(costs_, words_, 0);
      align();
      const std::optional<Shift> shift = best_shift();
      if (!shift || shift->distance >= distance) return shifts + distance;
      shift->apply(words_);
    }
  }

 private:
  using Words = std::vector<uint32_t>;
  static constexpr int kLongestBlock = 10, kFarthestMatch = 50, kBand = 25, kMostTries = 1000;
  static constexpr int kUnreachable = 1 << 30;

  // Moves `length` words from `start` to `target`, after which `distance` word edits are left.
  struct Shift {
    int start, length, target, distance;

    auto rank() const { return std::tuple(distance, -length, start, target); }

    // A target within the block moves it on by as many words as it lies beyond the start.
    void apply(Words& words) const {
      const auto at = [&](size_t i) { return words.begin() + std::min(i, words.size()); };
      const int end = start + length;
      if (target < start) {
        std::rotate(at(target), at(start), at(end));
      } else {
        std::rotate(at(start), at(end), at(target > end ? target : target + length));
      }
    }
  };

  int length() const { return words_.size(); }
  int width() const { return wanted_.size() + 1; }

  // The word edit distance. Row i, column j of `costs` becomes that of i words from j wanted ones,
  // within a band around the diagonal. The rows of the first `same` words are taken from costs_.
  int fill(std::vector<int>& costs, const Words& words, int same) const {
    const double slope = static_cast<double>(wanted_.size()) / std::max(length(), 1);
    const int band = slope > 2 * kBand ? std::ceil(slope / 2 + kBand) : kBand;
    const int* above = &costs_[size_t(same) * width()];
    for (int i = same + 1; i <= length(); ++i) {
      int* row = &costs[size_t(i) * width()];
      const int diagonal = i * slope, end = std::min(diagonal + band, width());
      int j = std::max(diagonal - band, 0), cost = kUnreachable;
      if (j == 0) row[j++] = cost = above[0] + 1;
      for (const uint32_t word = words[i - 1]; j < end; ++j) {
        const int by_pairing = above[j - 1] + (word != wanted_[j - 1]);
        row[j] = cost = std::min(std::min(by_pairing, above[j] + 1), cost + 1);
      }
      above = row;
    }
    return above[wanted_.size()];
  }

  // Follows the cheapest edits back through costs_. Pairing words wins ties, then dropping one.
  void align() {
    word_is_right_.assign(length(), false);
    wanted_is_found_.assign(wanted_.size(), false);
    words_used_.assign(width(), 0);
    const auto cost = [&](size_t i, size_t j) { return costs_[i * width() + j]; };
    for (int i = length(), j = wanted_.size(); i > 0 && j > 0;) {
      const bool equal = words_[i - 1] == wanted_[j - 1];
      if (cost(i, j) == cost(i - 1, j - 1) + !equal) {
        words_used_[j--] = i--;
        word_is_right_[i] = wanted_is_found_[j] = equal;
      } else if (cost(i, j) == cost(i - 1, j) + 1) {
        --i;
      } else {
        words_used_[j--] = i;
      }
    }
  }

  // Of the blocks that the reference has too, tries those that hold an error on both sides. Gives
  // nothing once a translation has had all its tries.
  std::optional<Shift> best_shift() {
    std::optional<Shift> best;
    for (int start = 0; start < length(); ++start) {
      const int last = std::min<int>(start + kFarthestMatch + 1, wanted_.size());
      for (int match = std::max(start - kFarthestMatch, 0); match < last; ++match) {
        const int longest = std::min({kLongestBlock, length() - start, width() - 1 - match});
        const int partner = words_used_[match + 1] - 1;
        bool all_right = true, all_found = true;
        for (int n = 0; n < longest && words_[start + n] == wanted_[match + n]; ++n) {
          all_right &= word_is_right_[start + n];
          all_found &= wanted_is_found_[match + n];
          if (all_right || all_found || (start <= partner && partner <= start + n)) continue;
          try_targets(start, match, n + 1, best);
          if (tries_ >= kMostTries) return std::nullopt;
        }
      }
    }
    return best;
  }

  // Tries a block at each place that is aligned to its match in the reference.
  void try_targets(int start, int match, int length, std::optional<Shift>& best) {
    for (int j = match; j <= match + length; ++j) {
      if (j > match && words_used_[j] == words_used_[j - 1]) continue;
      Shift shift{start, length, words_used_[j], 0};
      shift.apply(trial_ = words_);
      shift.distance = fill(trial_costs_, trial_, std::min(start, shift.target));
      if (!best || shift.rank() < best->rank()) best = shift;
      ++tries_;
    }
  }

  Vocabulary vocabulary_;
  Words wanted_, words_, trial_;  // the reference; the translation as shifted so far; and once more
  std::vector<int> costs_, trial_costs_;
  std::vector<uint8_t> word_is_right_, wanted_is_found_;
  std::vector<int> words_used_;  // by the time that so many wanted words are accounted for
  int tries_ = 0;
};

}  // namespace mosescompat::tuning
