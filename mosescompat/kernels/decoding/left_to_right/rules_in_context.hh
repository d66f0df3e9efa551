// Rules in the order in which they promise to score after a given word.
#pragma once

#include <algorithm>
#include <vector>

#include "common/hash_index.hh"
#include "decoding/guesses.hh"

namespace mosescompat {

class RulesInContext {
 public:
  struct Ordered {
    RuleList rules;
    float estimate;  // of the first, with the features' guesses at its joins
  };

  RulesInContext(FeatureSet& features, WordId sentence_end)
      : guess_(features), sentence_end_(sentence_end) {}

  void begin_sentence() {
    known_.clear();
    index_.clear();
    arena_.reset();
  }

  // Valid for the sentence, in which many hypotheses put the same word before the same rules.
  Ordered after(WordId word, RuleList rules, bool ends_sentence) {
    const uint64_t hash = mix(mix(0, word), reinterpret_cast<uintptr_t>(rules.data()));
    const uint32_t place = index_.find_or_insert(hash, known_.size(), [&](uint32_t other) {
      const Known& known = known_[other];
      return known.word == word && known.ends_sentence == ends_sentence &&
             known.given == rules.data() && known.ordered.rules.size() == rules.size();
    });
    if (place == known_.size())
      known_.push_back({word, ends_sentence, rules.data(), order(word, rules, ends_sentence)});
    return known_[place].ordered;
  }

 private:
  struct Known {
    WordId word;
    bool ends_sentence;
    const Rule* const* given;
    Ordered ordered;
  };

  Ordered order(WordId word, RuleList rules, bool ends_sentence) {
    losses_.clear();
    for (uint32_t i = 0; i < rules.size(); ++i) {
      const Span<const Symbol> words = rules[i]->target.block(0);
      float gain = words.empty() ? 0 : guess_(word, words[0].id);
      if (ends_sentence && !words.empty()) {
        gain += guess_(rules[i]->target.symbols.back().id, sentence_end_);
      }
      losses_.emplace_back(-(rules[i]->estimate + gain), i);
    }
    std::sort(losses_.begin(), losses_.end());
    const Rule** ordered = arena_.allocate<const Rule*>(rules.size());
    for (size_t i = 0; i < rules.size(); ++i) ordered[i] = rules[losses_[i].second];
    return {{ordered, rules.size()}, -losses_[0].first};
  }

  JoinGuesses guess_;
  WordId sentence_end_;
  std::vector<Known> known_;
  HashIndex index_;
  Arena arena_;
  std::vector<std::pair<float, uint32_t>> losses_;
};

}  // namespace mosescompat
