// Rules that come from no table, and the last step that all rules take to reach a search.
#pragma once

#include <vector>

#include "decoding/search.hh"

namespace mosescompat {

// Moses's score for what has no probability.
constexpr float kLowestScore = -100;

// One block of words.
Side phrase_side(Span<const WordId> words, StringId label, Arena& arena);

// Stands for the end of a block in a path through a trie.
constexpr WordId kGap = UINT32_MAX;

// A source side, from the symbols that lead from its node back to the root.
Side side_from_path(const std::vector<Symbol>& backwards, Arena& arena);

// Copies the word, or drops it if the model says so and it holds no digit.
Rule unknown_word_rule(WordId word, StringId label, float log_probability, Workspace& workspace,
                       Arena& arena);

Rule suggested_rule(const Input::Suggestion& suggestion, Span<const WordId> source,
                    Workspace& workspace, Arena& arena);

// Scores the rules in `arena`, where their parts already are, and keeps their order.
Span<const Rule*> score_rules(const std::vector<Rule>& rules, Workspace& workspace, Arena& arena);

}  // namespace mosescompat
