// Scores runs of words under an n-gram model, without context and without interning any state.
#pragma once

#include <algorithm>
#include <vector>

#include "decoding/words.hh"
#include "lm/ngram_model.hh"

namespace mosescompat {

// A table lists a phrase's translations in sorted order, so the words that a run shares with the
// one before are not looked up again. It rounds as NgramJoiner does.
class RunScorer {
 public:
  RunScorer(const NgramModel& model, size_t order)
      : model_(model), order_(order), sentence_start_(model.find_word(kSentenceStart)) {}

  void start(bool begins_sentence) {
    length_ = 0;
    if (begins_sentence) add(sentence_start_);
  }

  // The word's log10 probability after those since start().
  float add(NgramModel::WordId word) {
    if (length_ >= known_ || steps_[length_].word != word) look_up(word);
    return steps_[length_++].probability;
  }

 private:
  struct Step {
    NgramModel::WordId word;
    float probability;
    size_t kept;  // how many words up to this one can matter to the next
    float backoffs[NgramModel::kMaxOrder];
  };

  void look_up(NgramModel::WordId word) {
    known_ = length_ + 1;
    if (steps_.size() < known_) steps_.emplace_back();
    Step* step = &steps_[length_];
    step->word = word;
    const size_t context = length_ ? step[-1].kept : 0;
    NgramModel::WordId reversed[NgramModel::kMaxOrder];
    for (size_t i = 0; i <= context; ++i) reversed[i] = (step - i)->word;
    const NgramModel::Match match = model_.match(reversed, context + 1, step->backoffs);
    step->probability = match.log10_prob;
    for (size_t i = match.length - 1; i < context; ++i) step->probability += step[-1].backoffs[i];
    step->kept = std::min<size_t>(match.kept, order_ - 1);
  }

  const NgramModel& model_;
  size_t order_;
  NgramModel::WordId sentence_start_;
  std::vector<Step> steps_;
  size_t length_ = 0, known_ = 0;
};

}  // namespace mosescompat
