// Look-ups in KenLM's trie layout, with or without quantisation and pointer compression.
#pragma once

#include <algorithm>
#include <vector>

#include "common/bytes.hh"
#include "common/float_bits.hh"
#include "common/murmur.hh"
#include "common/span.hh"
#include "lm/stored_model.hh"

namespace mosescompat::lm {

// The n-grams of one order from 2 up, sorted by suffix and then by first word. The bit-packed
// record of each holds that word, its weights, and where its extensions start in the next level.
struct TrieLevel {
  const char* records;  // count + 1 of them, and 8 spare bytes
  uint64_t count;
  int word_bits, prob_bits, backoff_bits, pointer_bits;
  const char *prob_centres, *backoff_centres;  // a float for each code; null without quantisation
  Span<const uint64_t> pointer_steps;  // [i]: the first record whose pointer's upper part is i

  int record_bits() const { return word_bits + prob_bits + backoff_bits + pointer_bits; }

  uint64_t field(uint64_t record, int offset, int bits) const {
    const uint64_t bit = record * record_bits() + offset;
    return load<uint64_t>(records + bit / 8) >> bit % 8 & ((uint64_t{1} << bits) - 1);
  }

  WordId word(uint64_t record) const { return field(record, 0, word_bits); }

  float log10_prob(uint64_t record) const {
    if (!prob_centres) return -bits_float(field(record, word_bits, prob_bits));
    return centre(prob_centres, field(record, word_bits + backoff_bits, prob_bits));
  }

  float backoff(uint64_t record) const {
    if (!prob_centres) return bits_float(field(record, word_bits + prob_bits, backoff_bits));
    return centre(backoff_centres, field(record, word_bits, backoff_bits));
  }

  // The upper part is stored as by Raj and Whittaker (2003).
  uint64_t pointer(uint64_t record) const {
    const uint64_t lower = field(record, record_bits() - pointer_bits, pointer_bits);
    uint64_t upper = 0;
    for (size_t left = pointer_steps.size(); left > 1; left -= left / 2) {
      if (pointer_steps[upper + left / 2] <= record) upper += left / 2;
    }
    return upper << pointer_bits | lower;
  }

  static float centre(const char* centres, uint64_t code) {
    return load<float>(centres + 4 * code);
  }
};

class TrieModel final : public StoredModel {
 public:
  struct Unigram {
    float log10_prob, backoff;
    uint64_t pointer;
  };

  // `word_keys` are the sorted hashes of the words from id 1. `unigrams` has one for each word,
  // and one more for its pointer.
  TrieModel(Source source, Span<const uint64_t> word_keys, const Unigram* unigrams,
            std::vector<TrieLevel> levels)
      : StoredModel(std::move(source), levels.size() + 1),
        word_keys_(word_keys),
        unigrams_(unigrams),
        levels_(std::move(levels)) {}

  WordId find_word(std::string_view text) const override {
    const uint64_t key = murmur_hash(text);
    const uint64_t* found = std::lower_bound(word_keys_.begin(), word_keys_.end(), key);
    return found != word_keys_.end() && *found == key ? found - word_keys_.begin() + 1 : kUnknown;
  }

  Match match(const WordId* reversed, int count, float* backoffs) const override {
    const Unigram* unigram = unigrams_ + reversed[0];
    uint64_t begin = unigram[0].pointer, end = unigram[1].pointer;
    const Entry first{unigram->log10_prob, unigram->backoff, begin != end};
    return longest_match(first, count, backoffs, [&](int n) -> std::optional<Entry> {
      const TrieLevel& level = levels_[n - 1];
      require(begin < end && end <= level.count);
      const std::optional<uint64_t> record = search(level, begin, end, reversed[n]);
      if (!record) return std::nullopt;
      if (n + 1 == order()) return Entry{level.log10_prob(*record), 0, false};
      begin = level.pointer(*record);
      end = level.pointer(*record + 1);
      return Entry{level.log10_prob(*record), level.backoff(*record), begin != end};
    });
  }

  void verify() const override {
    const auto rises = [&](uint64_t count, uint64_t last, auto&& pointer) {
      for (uint64_t i = 0; i < count; ++i) require(pointer(i) <= pointer(i + 1));
      require(pointer(0) == 0 && pointer(count) <= last);
    };
    require(std::is_sorted(word_keys_.begin(), word_keys_.end()));
    rises(word_keys_.size() + 1, levels_[0].count,
          [&](uint64_t i) { return unigrams_[i].pointer; });
    for (size_t n = 1; n < levels_.size(); ++n) {
      const TrieLevel& level = levels_[n - 1];
      const Span<const uint64_t> steps = level.pointer_steps;
      require(steps.empty() || (steps[0] == 0 && std::is_sorted(steps.begin(), steps.end())));
      rises(level.count, levels_[n].count, [&](uint64_t i) { return level.pointer(i); });
    }
  }

 private:
  // Ids follow the hashes of the words, so they spread evenly and interpolation finds them soon.
  // Whatever the records hold, low <= word <= high, so each guess is within the range.
  std::optional<uint64_t> search(const TrieLevel& level, uint64_t begin, uint64_t end,
                                 WordId word) const {
    for (uint64_t low = 0, high = word_keys_.size(); begin < end;) {
      const uint64_t guess = begin + (word - low) * (end - begin) / (high - low + 1);
      const WordId held = level.word(guess);
      if (held == word) return guess;
      if (held < word) {
        begin = guess + 1;
        low = held + 1;
      } else {
        end = guess;
        high = held - 1;
      }
    }
    return std::nullopt;
  }

  Span<const uint64_t> word_keys_;
  const Unigram* unigrams_;
  std::vector<TrieLevel> levels_;
};

}  // namespace mosescompat::lm
