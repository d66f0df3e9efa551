// Scores the joining of two pieces of text under an n-gram model. It is the only operation that
// either search asks of a language model, and it is memoised.
#pragma once

#include <memory>
#include <vector>

#include "common/float_bits.hh"
#include "decoding/features/absent_bigrams.hh"
#include "decoding/sequences.hh"
#include "lm/ngram_model.hh"

namespace mosescompat {

// All that the model needs to know about a piece of text, minimised as by Heafield et al. (2011).
// Both ends are ids of interned n-grams, so the size does not depend on the order.
struct Fragment {
  // Twice the id of its first words, whose scores are provisional. Plus 1 once it is closed:
  // nothing appended can depend on what comes before it.
  uint32_t left = 0;
  uint32_t right = 0;  // its last words that can matter to the next

  bool is_closed() const { return left & 1; }
  // Of text that has words. Open text matters whole to what follows, so its right end is not empty.
  bool is_scored() const { return is_closed() || right != 0; }
  static Fragment context(uint32_t right) { return {1, right}; }
};

class NgramJoiner {
 public:
  // Uses no n-grams longer than `order`, which is at most the model's.
  NgramJoiner(std::shared_ptr<const NgramModel> model, size_t order);

  const NgramModel& model() const { return *model_; }
  size_t order() const { return order_; }
  Fragment sentence_start() const { return sentence_start_; }

  // A word that has no score yet: it must be appended, if only to an empty Fragment.
  Fragment word(NgramModel::WordId word);

  // Makes `text` the two joined, and returns the change in log10 probability. Many joins only
  // back off, and searches repeat the others, so this seldom has to ask the model.
  float append(Fragment& text, Fragment more) {
    if (meet_in_absent_bigram(text, more)) return back_off(text, more);
    const uint32_t context = text.is_closed() ? text.right << 1 | 1 : text.left;
    const uint64_t key = uint64_t{context} << 32 | more.left;
    Join& join = joins_[key * 0x9e3779b97f4a7c15ULL >> (64 - kJoinBits)];
    if (join.context != context || join.left != more.left) {
      join = {context, more.left, 0, text};
      append_uncached(join.result, more, join.change);
    }
    if (!text.is_closed()) text.left = join.result.left;
    text.right = more.is_closed() ? more.right : join.result.right;
    return join.change;
  }

  // Adds each term to `total` by itself, in KenLM's order, and so rounds as KenLM does.
  void append_uncached(Fragment& text, Fragment more, float& total);

  size_t bytes() const { return lefts_.bytes() + rights_.bytes(); }

 private:
  static constexpr int kJoinBits = 16;
  struct Join {
    uint32_t context = 0, left = 0;  // empty text and empty text join into empty text
    float change = 0;
    Fragment result;
  };

  // False for a word() that has no score yet, and for any pair that has not been looked up lately.
  bool meet_in_absent_bigram(Fragment text, Fragment more) const {
    const Sequences::View last = rights_[text.right], first = lefts_[more.left >> 1];
    return !last.empty() && !first.empty() && more.is_scored() && absent_.has(last[0], first[0]);
  }

  // The join over an absent bigram. The first word of `more` pays every back-off of `text`, and
  // neither end of the result sees across. It rounds as append_uncached() does.
  float back_off(Fragment& text, Fragment more) const {
    const Sequences::View right = rights_[text.right];
    const float alone = bits_float(lefts_[more.left >> 1][1]);
    float probability = alone;
    for (size_t i = 1; i < right.size(); i += 2) probability += bits_float(right[i]);
    text = {text.left | 1, more.right};
    return probability - alone;
  }

  uint32_t intern_right(const NgramModel::WordId* reversed, const float* backoffs, size_t length);

  std::shared_ptr<const NgramModel> model_;
  size_t order_;
  Sequences lefts_;   // each word, first to last, followed by the score that it was given
  Sequences rights_;  // each word, last to first, followed by the back-off from it to the end
  std::vector<Join> joins_;
  AbsentBigrams absent_;
  Fragment sentence_start_;
};

}  // namespace mosescompat
