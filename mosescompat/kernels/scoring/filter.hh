// Keeps the rules whose source side can match some sentence of a given set.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "common/vocabulary.hh"
#include "formats/rule_syntax.hh"
#include "scoring/pair_index.hh"

namespace mosescompat::scoring {

// A non-terminal, or the gap between two blocks, matches one word or more. Labels are not compared.
class RuleFilter {
 public:
  void add_sentences(std::string_view chunk);

  // Safe from many threads.
  std::string filter(std::string_view chunk) const;

 private:
  using Words = std::vector<uint32_t>;
  static constexpr uint32_t kGap = Vocabulary::kAbsent;

  bool can_match(const RuleSide& source, Words& pattern) const;
  static bool occurs_in(const Words& pattern, const Words& sentence);

  Vocabulary words_;
  std::vector<Words> sentences_;
  size_t longest_ = 0;
  PairIndex bigrams_;                           // a word after kGap stands for that word anywhere
  std::vector<std::vector<uint32_t>> holders_;  // by bigram: the sentences that have it
};

}  // namespace mosescompat::scoring
