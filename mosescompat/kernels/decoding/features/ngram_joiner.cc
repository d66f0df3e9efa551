#include "decoding/features/ngram_joiner.hh"

#include "decoding/words.hh"

namespace mosescompat {

constexpr size_t kLongest = NgramModel::kMaxOrder;

NgramJoiner::NgramJoiner(std::shared_ptr<const NgramModel> model, size_t order)
    : model_(std::move(model)), order_(order), joins_(size_t{1} << kJoinBits) {
  const NgramModel::WordId start = model_->find_word(kSentenceStart);
  float backoffs[kLongest];
  const size_t kept = std::min<size_t>(model_->match(&start, 1, backoffs).kept, order_ - 1);
  sentence_start_ = Fragment::context(intern_right(&start, backoffs, kept));
}

Fragment NgramJoiner::word(NgramModel::WordId word) {
  const uint32_t unscored[] = {word, float_bits(0)};
  return {lefts_.intern({unscored, 2}) << 1, 0};
}

void NgramJoiner::append_uncached(Fragment& text, Fragment more, float& total) {
  // The context grows towards the front of `history`, as the model wants the last word first.
  NgramModel::WordId history[2 * kLongest];
  NgramModel::WordId* last = history + kLongest;
  float buffers[2][kLongest];
  float *backoffs = buffers[0], *next_backoffs = buffers[1];
  const Sequences::View right = rights_[text.right];
  size_t length = right.size() / 2;
  for (size_t i = 0; i < length; ++i) {
    last[i] = right[2 * i];
    backoffs[i] = bits_float(right[2 * i + 1]);
  }

  bool open = !text.is_closed();
  uint32_t left[2 * kLongest];
  uint32_t* left_end = left;
  if (open) {
    left_end = std::copy(lefts_[text.left >> 1].begin(), lefts_[text.left >> 1].end(), left);
  }

  const Sequences::View words = lefts_[more.left >> 1];
  const size_t count = words.size() / 2;
  size_t done = 0;
  // Once the context lies within `more`, the provisional scores are the true ones.
  for (; done < count && (done == 0 || length > done || open); ++done) {
    *--last = words[2 * done];
    const NgramModel::Match match = model_->match(last, length + 1, next_backoffs);
    if (done == 0 && length > 0 && match.length == 1) absent_.add(last[1], last[0]);
    float probability = match.log10_prob;
    for (size_t i = match.length - 1; i < length; ++i) probability += backoffs[i];
    total += probability - bits_float(words[2 * done + 1]);

    open = open && match.length == length + 1 && match.extends_left && match.length < order_;
    if (open) {
      *left_end++ = *last;
      *left_end++ = float_bits(probability);
      open = match.kept == match.length && match.length + 1u < order_;
    }
    length = std::min<size_t>(match.kept, order_ - 1);
    std::swap(backoffs, next_backoffs);
  }

  if (more.is_closed() && done == count) {
    // The next word of `more` backs off from every context that reaches into `text`.
    for (size_t i = count; i < length; ++i) total += backoffs[i];
  }
  if (!text.is_closed()) {
    const uint32_t id = lefts_.intern({left, static_cast<size_t>(left_end - left)});
    text.left = id << 1 | (!open || more.is_closed());
  }
  const bool ends_as_more =
      more.is_closed() || done < count || (length == count && more.is_scored());
  text.right = ends_as_more ? more.right : intern_right(last, backoffs, length);
}

uint32_t NgramJoiner::intern_right(const NgramModel::WordId* reversed, const float* backoffs,
                                   size_t length) {
  uint32_t right[2 * kLongest];
  for (size_t i = 0; i < length; ++i) {
    right[2 * i] = reversed[i];
    right[2 * i + 1] = float_bits(backoffs[i]);
  }
  return rights_.intern({right, 2 * length});
}

}  // namespace mosescompat
