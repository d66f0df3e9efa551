// The best estimate for translating each range of the input by itself.
#pragma once

#include <algorithm>
#include <vector>

#include "decoding/left_to_right/phrase_options.hh"

namespace mosescompat {

class FutureScores {
 public:
  // Quadratic in the size. An option with gaps counts with the estimates for its gaps.
  void estimate(const PhraseOptions& options, uint32_t size) {
    width_ = size + 1;
    scores_.assign(width_ * width_, kImpossible);
    at(size, size) = 0;
    for (uint32_t begin = size; begin-- > 0;) {
      at(begin, begin) = 0;
      for (const Option& option : options.starting_at(begin)) {
        const Span<const Range> blocks = option.site->blocks;
        float first = option.estimate;
        for (size_t i = 1; i < blocks.size(); ++i) first += at(blocks[i - 1].end, blocks[i].begin);
        for (uint32_t end = blocks.back().end; end <= size; ++end) {
          at(begin, end) = std::max(at(begin, end), first + at(blocks.back().end, end));
        }
      }
    }
  }

  float of(Range range) const { return scores_[range.begin * width_ + range.end]; }

 private:
  float& at(size_t begin, size_t end) { return scores_[begin * width_ + end]; }

  size_t width_ = 0;
  std::vector<float> scores_;
};

}  // namespace mosescompat
