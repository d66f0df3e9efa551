// Scores the joining of two pieces of text under an n-gram model. It is the only operation that
// either search asks of a language model, and it is memoised.
#pragma once

#include <memory>
#include <vector>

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

  // Makes `text` the two joined, and returns the change in log10 probability. Searches repeat the
  // same few joins, so this is mostly one probe of a table that fits in the processor's cache.
  float append(Fragment& text, Fragment more) {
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

  uint32_t intern_right(const NgramModel::WordId* reversed, const float* backoffs, size_t length);

  std::shared_ptr<const NgramModel> model_;
  size_t order_;
  Sequences lefts_;   // each word, first to last, followed by the score that it was given
  Sequences rights_;  // each word, last to first, followed by the back-off from it to the end
  std::vector<Join> joins_;
  Fragment sentence_start_;
};

}  // namespace mosescompat
