// Finds the applications of one table's rules: the recursive CYK+ of Sennrich (2014).
#pragma once

#include <unordered_map>
#include <vector>

#include "decoding/bottom_up/chart.hh"
#include "decoding/bottom_up/source_labels.hh"
#include "decoding/grammar.hh"

namespace mosescompat {

// Spans are visited from the last beginning to the first, and shortest first. Then all that can
// follow a rule's first symbol is in the chart already, so each rule prefix is followed to its
// ends at once and no dotted items are stored.
class CykMatcher {
 public:
  // Matches go to `by_end`, under the end of their span.
  CykMatcher(const DecodingPath& path, Workspace& workspace, const Chart& chart,
             const SourceLabels& source_labels, std::vector<Matches>& by_end);

  void begin_sentence(const Input& input) { words_ = grammar_.begin_sentence(input); }

  // Matches the rules that begin with the word at `begin`.
  void match_from_word(uint32_t begin);
  // Matches the rules that begin with a non-terminal over `first`, whose items are final.
  void match_from_span(Range first);
  // Matches the rules that are one non-terminal, and lead up the tree from a label of `chain` to
  // its last. Without a tree to follow, such rules would loop, and so they never apply.
  void match_unary(Range range, Span<const StringId> chain);

 private:
  void set_begin(uint32_t begin);
  void follow_word(Grammar::Node& node, uint32_t position);
  void follow_slots(Grammar::Node& node, uint32_t position, uint32_t only_end);
  template <class Visit>
  void for_each_filler(const Grammar::SlotBranch& slot, uint32_t position, uint32_t only_end,
                       Visit&& visit);
  void arrive(Grammar::Node& node, uint32_t position, bool is_unary);
  void add_matches(Grammar::Node& node, uint32_t end);
  void add_match(RuleList rules, uint32_t end);
  bool tree_allows(Range range, StringId label) const;

  const Model& model_;
  Grammar grammar_;
  uint32_t max_span_;
  const Chart& chart_;
  const SourceLabels& source_labels_;
  std::vector<Matches>& by_end_;
  StringId default_label_;
  bool needs_constituents_;  // no rule of the table applies to any other span
  std::unordered_map<StringId, std::vector<StringId>> soft_matches_;  // by the slot's label

  std::vector<Grammar::Word> words_;
  uint32_t begin_ = 0, last_end_ = 0;
  std::vector<HypothesisList> children_;
  Signature signature_ = 0;  // of children_
};

}  // namespace mosescompat
