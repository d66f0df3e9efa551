// From a source phrase to its scored rules, through every decoding path and factored step.
#pragma once

#include <deque>
#include <vector>

#include "decoding/left_to_right/mixer.hh"
#include "decoding/table_reader.hh"

namespace mosescompat {

// A trie of the source phrases that one sentence has, with their rules from the worker's cache.
class PhraseRules {
 public:
  using Phrase = uint32_t;
  static constexpr Phrase kEmpty = 0;

  explicit PhraseRules(Workspace& workspace);

  // Forgets all phrases.
  void begin_sentence();
  // `word` may be kGap.
  Phrase extend(Phrase phrase, WordId word);
  // Whether some table has a source side that begins with the phrase.
  bool is_prefix(Phrase phrase) const { return phrases_[phrase].is_prefix; }
  RuleList rules(Phrase phrase) const { return phrases_[phrase].rules; }

 private:
  struct Entry {
    Phrase parent;
    WordId last;
    bool is_prefix;
    Span<const RuleTable::Node> nodes;  // one for each reader
    RuleList rules;
  };

  // A table with its reader, or a mixture with its members.
  struct Step {
    size_t reader = 0;
    Mixer* mixer = nullptr;
    std::vector<Step> members = {};
  };

  Step make_step(const TableUse& use);
  RuleList find_rules(Phrase phrase);
  Side source_side(Phrase phrase);
  std::vector<Rule> follow_path(const std::vector<Step>& steps, Side source,
                                Span<const RuleTable::Node> nodes);
  std::vector<Rule> translations(const Step& step, Side source, Span<const RuleTable::Node> nodes,
                                 Rule::Origin origin);

  Workspace& workspace_;
  std::deque<TableReader> readers_;
  std::deque<Mixer> mixers_;
  std::vector<std::vector<Step>> paths_;
  std::vector<Entry> phrases_;
  HashIndex index_;
  std::vector<uint32_t> key_;
  std::vector<const Rule*> found_;
};

// Sorts scored rules by estimate and applies the model's limit and threshold for one span.
RuleList prune_rules(Span<const Rule*> rules, const SearchSettings& settings);

}  // namespace mosescompat
