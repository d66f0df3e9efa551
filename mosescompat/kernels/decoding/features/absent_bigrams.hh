// Pairs of words that a language model was lately found to lack.
#pragma once

#include <cstdint>
#include <vector>

#include "lm/ngram_model.hh"

namespace mosescompat {

// A sentence's search puts few different words side by side, so a small table holds nearly all such
// pairs. It forgets a pair when another takes its place, and never reports one that was not added.
class AbsentBigrams {
 public:
  using WordId = NgramModel::WordId;

  void add(WordId first, WordId second) { keys_[place(key(first, second))] = key(first, second); }
  bool has(WordId first, WordId second) const {
    return keys_[place(key(first, second))] == key(first, second);
  }

 private:
  static constexpr int kBits = 13;
  static constexpr uint64_t kVacant = UINT64_MAX;

  static uint64_t key(WordId first, WordId second) { return uint64_t{first} << 32 | second; }
  static size_t place(uint64_t key) { return key * 0x9e3779b97f4a7c15ULL >> (64 - kBits); }

  std::vector<uint64_t> keys_ = std::vector<uint64_t>(size_t{1} << kBits, kVacant);
};

}  // namespace mosescompat
