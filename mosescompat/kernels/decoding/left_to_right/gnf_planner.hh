// Left-to-right decoding with a grammar in Greibach normal form (Watanabe et al. 2006, Siahbani and
// Sarkar 2014). A hypothesis owes a stack of spans, and the next rule must match the first whole.
#pragma once

#include <deque>
#include <unordered_map>
#include <vector>

#include "decoding/grammar.hh"
#include "decoding/left_to_right/future_scores.hh"
#include "decoding/left_to_right/progress.hh"

namespace mosescompat {

class GnfPlanner : public Planner {
 public:
  explicit GnfPlanner(Workspace& workspace);

  const Progress& begin_sentence(const Input& input) override;
  Span<const Move> moves(const Progress& from) override;

 private:
  // The stacks share their tails. Id 0 is the empty one.
  struct Debt {
    Range first;
    uint32_t rest;
  };

  struct Table {
    Grammar grammar;
    uint32_t max_span;
    std::vector<Grammar::Word> words;
  };

  const Progress& advance(const Progress& from, const Move& move) override;
  const Progress& owe(const Progress& rest, Range span);

  void add_terminal_rules(Range span);
  void match(Table& table, Grammar::Node& node, Range span, uint32_t position);
  void add_matched(RuleList rules, Range span);
  void add_move(RuleList rules, Range span, Span<const Range> words, Span<const Range> owed,
                bool is_glue);

  Workspace& workspace_;
  PhraseOptions terminal_rules_;
  FutureScores futures_;
  std::deque<Table> tables_;

  uint32_t size_ = 0;
  std::vector<Debt> debts_;  // by the id of the progress
  HashIndex debt_index_;
  std::unordered_map<uint32_t, Span<const Move>> moves_by_span_;
  std::vector<Move> found_;
  std::vector<Range> words_, slots_;  // of the rule being matched
};

}  // namespace mosescompat
