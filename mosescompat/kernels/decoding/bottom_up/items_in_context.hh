// A child's items in the order in which they promise to score between two given words.
#pragma once

#include <algorithm>
#include <vector>

#include "common/hash_index.hh"
#include "decoding/guesses.hh"

namespace mosescompat {

class ItemsInContext {
 public:
  struct Ordered {
    HypothesisList items;
    float estimate;  // of the first: its score, and the features' guesses at its joins
  };

  explicit ItemsInContext(FeatureSet& features) : guess_(features) {}

  void begin_sentence() {
    known_.clear();
    index_.clear();
    arena_.reset();
  }

  // Every item must be added before it is asked about, and after its children.
  void add(HypothesisList items) {
    ends_.resize(std::max<size_t>(ends_.size(), items.back()->id + 1));
    for (const Hypothesis* item : items) {
      const Side& target = item->rule->target;
      const auto ends_of = [&](Symbol symbol) {
        return symbol.is_word() ? Ends{symbol.id, symbol.id}
                                : ends_[item->children()[symbol.child]->id];
      };
      const bool is_one_run = target.blocks.size() == 1 && !target.symbols.empty();
      ends_[item->id] = is_one_run ? Ends{ends_of(target.symbols.front()).first,
                                          ends_of(target.symbols.back()).last}
                                   : Ends{};
    }
  }

  WordId last_word(const Hypothesis& item) const { return ends_[item.id].last; }

  // Either word may be kNoWord. Valid for the sentence, in which many rules put the same words
  // around the same child.
  Ordered between(WordId before, HypothesisList items, WordId after) {
    if (items.size() == 1 || (before == kNoWord && after == kNoWord)) {
      return {items, estimate(before, *items[0], after)};
    }
    const uint32_t list = items[0]->id;
    const uint64_t hash = mix(mix(0, list), uint64_t{before} << 32 | after);
    const uint32_t place = index_.find_or_insert(hash, known_.size(), [&](uint32_t other) {
      const Known& known = known_[other];
      return known.list == list && known.before == before && known.after == after;
    });
    if (place == known_.size())
      known_.push_back({list, before, after, order(before, items, after)});
    return known_[place].ordered;
  }

 private:
  // Unknown for an item with several blocks, which is so left without guesses.
  struct Ends {
    WordId first = kNoWord, last = kNoWord;
  };
  struct Known {
    uint32_t list;
    WordId before, after;
    Ordered ordered;
  };

  float estimate(WordId before, const Hypothesis& item, WordId after) {
    const Ends ends = ends_[item.id];
    return item.score + guess_(before, ends.first) + guess_(ends.last, after);
  }

  Ordered order(WordId before, HypothesisList items, WordId after) {
    losses_.clear();
    for (uint32_t i = 0; i < items.size(); ++i)
      losses_.emplace_back(-estimate(before, *items[i], after), i);
    std::sort(losses_.begin(), losses_.end());
    const Hypothesis** ordered = arena_.allocate<const Hypothesis*>(items.size());
    for (size_t i = 0; i < items.size(); ++i) ordered[i] = items[losses_[i].second];
    return {{ordered, items.size()}, -losses_[0].first};
  }

  JoinGuesses guess_;
  std::vector<Ends> ends_;  // by the item's id
  std::vector<Known> known_;
  HashIndex index_;
  Arena arena_;
  std::vector<std::pair<float, uint32_t>> losses_;
};

}  // namespace mosescompat
