// What the guided searches judge a hypothesis by before they build it.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "decoding/feature.hh"

namespace mosescompat {

constexpr WordId kNoWord = UINT32_MAX;

// FeatureSet::guess_join(), for the latest pairs of words without asking again.
class JoinGuesses {
 public:
  explicit JoinGuesses(FeatureSet& features) : features_(features) {}

  float operator()(WordId first, WordId second) {
    if (first == kNoWord || second == kNoWord) return 0;
    const uint64_t key = uint64_t{first} << 32 | second;
    Guess& known = guesses_[key * 0x9e3779b97f4a7c15ULL >> (64 - kBits)];
    if (known.first != first || known.second != second) {
      known = {first, second, features_.guess_join(first, second)};
    }
    return known.gain;
  }

 private:
  static constexpr int kBits = 15;
  struct Guess {
    WordId first = kNoWord, second = kNoWord;
    float gain = 0;
  };

  FeatureSet& features_;
  std::vector<Guess> guesses_ = std::vector<Guess>(size_t{1} << kBits);
};

// By how much a closer look has changed estimates so far in this sentence. It puts the search's
// optimism on the scale of the model, whatever its features and weights.
class Surprises {
 public:
  void add(float change) {
    if (!std::isfinite(change)) return;
    ++count_;
    sum_ += change;
    squares_ += double{change} * change;
  }

  // A change that few exceed. Until there are some to judge by, anything may happen.
  float hope() const {
    constexpr uint32_t kEnough = 8;
    constexpr float kAnything = 1e4, kDeviations = 2;
    if (count_ < kEnough) return kAnything;
    const double mean = sum_ / count_;
    return mean + kDeviations * std::sqrt(std::max(0.0, squares_ / count_ - mean * mean));
  }

 private:
  uint32_t count_ = 0;
  double sum_ = 0, squares_ = 0;
};

}  // namespace mosescompat
