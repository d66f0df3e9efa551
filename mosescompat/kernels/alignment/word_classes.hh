// Word classes under which a class bigram model likes a text best, by the exchange algorithm
// (Kneser and Ney 1993; Martin, Liermann and Ney 1998).
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "alignment/pair_counts.hh"
#include "common/text.hh"
#include "common/vocabulary.hh"

namespace mosescompat::alignment {

// Word 0 is empty, and stands between sentences.
struct Bigrams {
  Vocabulary words;
  PairCounts counts;

  Bigrams() { words.intern(""); }

  void add(std::string_view lines) {
    for_each_line(lines, [&](std::string_view line) {
      uint32_t last = 0;
      do {
        const uint32_t word = words.intern(pop_token(line));
        if (last || word) counts.add({last, word, 1});
        last = word;
      } while (last);
    });
  }
};

// Class 0 is for word 0, and class 1 for the words that are too rare. The others come after.
class Exchange {
 public:
  Exchange(const Bigrams& bigrams, size_t classes, uint64_t least_frequency)
      : frequencies_(bigrams.words.size()), class_of_(bigrams.words.size(), 1) {
    for (int side : {0, 1}) list_neighbours(bigrams.counts, side);
    class_of_[0] = 0;
    for (uint32_t word = 1; word < class_of_.size(); ++word) {
      if (frequencies_[word] >= least_frequency) movable_.push_back(word);
    }
    std::stable_sort(movable_.begin(), movable_.end(),
                     [&](uint32_t a, uint32_t b) { return frequencies_[a] > frequencies_[b]; });
    for (size_t rank = 0; rank < movable_.size(); ++rank) {
      class_of_[movable_[rank]] = kFixed + rank % classes;
    }
    width_ = kFixed + std::min(classes, movable_.size());
    sizes_.resize(width_);
    for (Side& side : sides_) side.counts.resize(width_ * width_), side.of_word.resize(width_);
    bigrams.counts.for_each([&](PairCount bigram) {
      sizes_[class_of_[bigram.source]] += bigram.weight;
      add(0, class_of_[bigram.source], class_of_[bigram.target], bigram.weight);
    });
    for (size_t count = 1; count < known_.size(); ++count) known_[count] = count * std::log(count);
  }

  // Moves each word to its best class, the frequent first. Returns the gain in log probability.
  double sweep() {
    double total = 0;
    for (const uint32_t word : movable_) {
      uint32_t& own = class_of_[word];
      gather_neighbours(word);
      shift(word, -1);
      weigh_classes(word);
      const auto best = std::max_element(gains_.begin() + kFixed, gains_.end());
      if (const double gain = *best - gains_[own]; gain > kRounding) {
        total += gain;
        own = best - gains_.begin();
      }
      shift(word, 1);
    }
    return total;
  }

  const std::vector<uint32_t>& classes() const { return class_of_; }
  uint64_t tokens() const { return std::accumulate(sizes_.begin(), sizes_.end(), uint64_t{0}); }

 private:
  static constexpr size_t kFixed = 2;
  static constexpr double kRounding = 1e-6;

  struct Neighbour {
    uint32_t word, count;
  };

  // What comes before a word, or what comes after it.
  struct Side {
    std::vector<size_t> starts;  // of each word's neighbours
    std::vector<Neighbour> neighbours;
    std::vector<int64_t> counts;   // a row for the neighbour's class, a column for the word's
    std::vector<int64_t> of_word;  // the one that is being moved, by the class of the neighbour
    std::vector<uint32_t> seen;    // where `of_word` is not 0
  };

  void list_neighbours(const PairCounts& bigrams, int after) {
    Side& side = sides_[after];
    side.starts.resize(frequencies_.size() + 1);
    bigrams.for_each([&](PairCount pair) { ++side.starts[after ? pair.source : pair.target]; });
    std::partial_sum(side.starts.begin(), side.starts.end(), side.starts.begin());
    side.neighbours.resize(bigrams.size());
    bigrams.for_each([&](PairCount pair) {
      if (after) std::swap(pair.source, pair.target), frequencies_[pair.target] += pair.weight;
      side.neighbours[--side.starts[pair.target]] = {pair.source, pair.weight};
    });
  }

  void add(int side, size_t of_neighbour, size_t of_word, int64_t count) {
    sides_[side].counts[of_neighbour * width_ + of_word] += count;
    sides_[!side].counts[of_word * width_ + of_neighbour] += count;
  }

  void gather_neighbours(uint32_t word) {
    for (Side& side : sides_) {
      for (const uint32_t each : side.seen) side.of_word[each] = 0;
      side.seen.clear();
      repeats_ = 0;
      for (size_t at = side.starts[word]; at < side.starts[word + 1]; ++at) {
        const auto [neighbour, count] = side.neighbours[at];
        if (neighbour == word) {
          repeats_ = count;
          continue;
        }
        if (!side.of_word[class_of_[neighbour]]) side.seen.push_back(class_of_[neighbour]);
        side.of_word[class_of_[neighbour]] += count;
      }
    }
  }

  // Takes the word out of its class's counts, or puts it in.
  void shift(uint32_t word, int sign) {
    const uint32_t own = class_of_[word];
    sizes_[own] += sign * static_cast<int64_t>(frequencies_[word]);
    add(0, own, own, sign * repeats_);
    for (int side : {0, 1}) {
      for (const uint32_t each : sides_[side].seen) {
        add(side, each, own, sign * sides_[side].of_word[each]);
      }
    }
  }

  // The log probability is the sum of n log n over pairs of classes, less twice that over classes.
  void weigh_classes(uint32_t word) {
    gains_.resize(width_);
    for (size_t each = kFixed; each < width_; ++each) {
      // The loop below takes the two sides to add to different cells, which is not so for this one.
      const int64_t cell = sides_[0].counts[each * width_ + each];
      const int64_t before = sides_[0].of_word[each], after = sides_[1].of_word[each];
      gains_[each] = -2 * growth(sizes_[each], frequencies_[word]);
      if (!repeats_ && !(before && after)) continue;
      gains_[each] += growth(cell + before, after + repeats_) - growth(cell, after);
    }
    for (const Side& side : sides_) {
      for (const uint32_t neighbours : side.seen) {
        const int64_t *row = &side.counts[neighbours * width_], count = side.of_word[neighbours];
        for (size_t each = kFixed; each < width_; ++each) gains_[each] += growth(row[each], count);
      }
    }
  }

  double growth(size_t count, size_t added) const {
    if (count + added < known_.size()) return known_[count + added] - known_[count];
    return (count + added) * std::log(count + added) - (count ? count * std::log(count) : 0);
  }

  std::vector<uint64_t> frequencies_;
  std::vector<uint32_t> class_of_, movable_;
  size_t width_ = 0;
  std::vector<int64_t> sizes_;  // the tokens of each class
  Side sides_[2];
  int64_t repeats_ = 0;  // how often the word that is being moved follows itself
  std::vector<double> gains_, known_ = std::vector<double>(1 << 18);  // n log n
};

}  // namespace mosescompat::alignment
