#include "scoring/filter.hh"

#include <algorithm>

#include "scoring/rule_text.hh"

namespace mosescompat::scoring {

void RuleFilter::add_sentences(std::string_view chunk) {
  for_each_record(chunk, [&](std::string_view line) {
    const uint32_t number = sentences_.size();
    Words& sentence = sentences_.emplace_back();
    while (!line.empty()) {
      const uint32_t word = words_.intern(pop_token(line));
      for (uint32_t before : {kGap, sentence.empty() ? kGap : sentence.back()}) {
        const uint32_t bigram = bigrams_.intern({before, word});
        holders_.resize(bigrams_.size());
        std::vector<uint32_t>& holders = holders_[bigram];
        if (holders.empty() || holders.back() != number) holders.push_back(number);
      }
      sentence.push_back(word);
    }
    longest_ = std::max(longest_, sentence.size());
  });
}

std::string RuleFilter::filter(std::string_view chunk) const {
  std::string out;
  RuleSide side;
  Words pattern;
  std::string_view last_source;
  bool keep = false;
  for_each_line(chunk, [&](const std::string_view line) {
    if (trim(line).empty()) return;
    std::string_view rest = line;
    const std::string_view source = pop_inner_field(rest, "SOURCE ||| ...");
    if (source != last_source) {
      side.parse(source, true);
      keep = can_match(side, pattern);
      last_source = source;
    }
    if (keep) out.append(line) += '\n';
  });
  return out;
}

// Tries only the sentences that have the rarest bigram of the source side.
bool RuleFilter::can_match(const RuleSide& source, Words& pattern) const {
  pattern.clear();
  const std::vector<uint32_t>* candidates = nullptr;
  size_t position = 0;
  for (const RuleSide::Block& block : source.blocks) {
    if (position > 0) pattern.push_back(kGap);
    for (; position < block.end; ++position) {
      const std::string_view symbol = source.symbols[position];
      if (symbol == "<s>" || symbol == "</s>") continue;  // the decoder adds them to any sentence
      if (is_nonterminal(symbol)) {
        pattern.push_back(kGap);
        continue;
      }
      const uint32_t word = words_.find(symbol);
      if (word == Vocabulary::kAbsent) return false;
      const uint32_t bigram = bigrams_.find({pattern.empty() ? kGap : pattern.back(), word});
      if (bigram == PairIndex::kAbsent) return false;
      if (!candidates || holders_[bigram].size() < candidates->size()) {
        candidates = &holders_[bigram];
      }
      pattern.push_back(word);
    }
  }
  if (!candidates) return pattern.size() <= longest_;
  return std::any_of(candidates->begin(), candidates->end(),
                     [&](uint32_t number) { return occurs_in(pattern, sentences_[number]); });
}

// Gaps can be any length, so each run of words may as well take its leftmost place.
bool RuleFilter::occurs_in(const Words& pattern, const Words& sentence) {
  auto at = sentence.begin();
  for (auto run = pattern.begin(); run != pattern.end();) {
    const auto run_end = *run == kGap ? run + 1 : std::find(run, pattern.end(), kGap);
    if (*run != kGap) at = std::search(at, sentence.end(), run, run_end);
    if (at == sentence.end()) return false;
    at += run_end - run;
    run = run_end;
  }
  return true;
}

}  // namespace mosescompat::scoring
