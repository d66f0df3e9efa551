// Writes the parts of a half table's line that depend on one rule alone.
#pragma once

#include <string_view>
#include <vector>

#include "scoring/rule_counts.hh"
#include "scoring/score.hh"

namespace mosescompat::scoring {

// A side, with the text that it was parsed from.
struct ParsedSide : RuleSide {
  std::string_view text;
};

class HalfLineWriter {
 public:
  // Keeps the references: each call is about the rules of the sides as they are then.
  HalfLineWriter(const ScoreSettings& settings, const ParsedSide& source, const ParsedSide& target)
      : settings_(settings), source_(source), target_(target) {}

  // Removes those that are below one of the settings' minimum counts.
  void drop_rare(PairRules& rules) const;
  // Into the order that sorting would give their lines.
  void sort_as_lines(PairRules& rules);
  // The halves are joined line by line, but sort rules with equal sides by different links. Where
  // there are gaps, and so no Moses to agree with, both go by the direct links of the children
  // instead, which an inverse line then shows. False if it leaves these `rules` alone.
  bool sort_by_children(PairRules& rules);

  // `SOURCE ||| TARGET ||| ALIGNMENT ||| SCORES |||`
  void append_head(TextBuffer& out, const RuleCounts& rule);
  void append_scores(TextBuffer& out, const RuleCounts& rule) const;
  void append_properties(TextBuffer& out, const RuleCounts& rule) const;

 private:
  void append_side(TextBuffer& out, const ParsedSide& side, const Alignment& links) const;
  void append_alignment(TextBuffer& out, const Alignment& links);
  void append_children(TextBuffer& out, const RuleCounts& rule);
  double lexical_weight(const Alignment& links) const;
  double unaligned_penalty(const Alignment& links, const Vocabulary* only) const;
  bool has_crossed_nonterminal(const Alignment& links) const;

  const ScoreSettings& settings_;
  const ParsedSide &source_, &target_;
  const uint32_t null_word_ = settings_.lexicon ? settings_.lexicon->id(kNullWord) : 0;
  Alignment reordered_, children_;
  bool goes_by_children_ = false;
};

}  // namespace mosescompat::scoring
