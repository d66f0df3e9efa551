// The words and labels that one worker has met, as numbers.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/vocabulary.hh"
#include "decoding/sequences.hh"

namespace mosescompat {

using StringId = uint32_t;  // the value of one factor, or a label
using WordId = uint32_t;    // a value, or kNoString, for every factor
constexpr StringId kNoString = Vocabulary::kAbsent;

using FactorOrder = std::vector<uint32_t>;  // which factors a token spells

// Ids depend on what the worker did before, so no result may depend on their order.
class Words {
 public:
  Words(size_t factor_count, std::string delimiter)
      : factor_count_(factor_count), delimiter_(std::move(delimiter)) {}

  StringId intern(std::string_view text) {
    const uint32_t known = strings_.size();
    const StringId id = strings_.intern(text);
    if (id == known) text_bytes_ += text.size();
    return id;
  }
  std::string_view text(StringId id) const { return strings_[id]; }

  // Two or more labels as one id. These count down from the top, so none is a label's or has a
  // text.
  StringId category(Span<const StringId> labels) {
    return kNoString - label_tuples_.intern(labels);
  }

  size_t factor_count() const { return factor_count_; }
  Span<const StringId> factors(WordId word) const { return words_[word]; }
  StringId factor(WordId word, size_t which) const { return words_[word][which]; }
  std::string_view factor_text(WordId word, size_t which) const {
    return factor(word, which) == kNoString ? std::string_view() : text(factor(word, which));
  }

  WordId word(Span<const StringId> factors) { return words_.intern(factors); }
  // An empty string is an absent factor.
  WordId word(const std::vector<std::string>& factors);
  // A token of a table. The sentence boundaries have every factor.
  WordId parse(std::string_view token, const FactorOrder& order);
  // The word without its other factors.
  WordId project(WordId word, const FactorOrder& kept);
  // Appends the factors that the word has.
  void spell(WordId word, const FactorOrder& order, std::string& out) const;

  size_t bytes() const { return 2 * words_.bytes() + label_tuples_.bytes() + text_bytes_; }

 private:
  size_t factor_count_;
  std::string delimiter_;
  Vocabulary strings_;
  size_t text_bytes_ = 0;
  Sequences words_, label_tuples_;
  std::vector<StringId> scratch_;
};

constexpr std::string_view kSentenceStart = "<s>", kSentenceEnd = "</s>";

inline bool is_boundary(std::string_view text) {
  return text == kSentenceStart || text == kSentenceEnd;
}

}  // namespace mosescompat
