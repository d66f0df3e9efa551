#include "decoding/made_rules.hh"

namespace mosescompat {

Side phrase_side(Span<const WordId> words, StringId label, Arena& arena) {
  Symbol* symbols = arena.allocate<Symbol>(words.size());
  for (size_t i = 0; i < words.size(); ++i) symbols[i] = {words[i]};
  const Side::Block block{static_cast<uint32_t>(words.size()), label};
  return {{symbols, words.size()}, {arena.make(block), 1}};
}

Side side_from_path(const std::vector<Symbol>& backwards, Arena& arena) {
  std::vector<Symbol> symbols;
  std::vector<Side::Block> blocks(1, {0, kNoString});
  for (auto symbol = backwards.rbegin(); symbol != backwards.rend(); ++symbol) {
    if (symbol->id == kGap) {
      blocks.push_back(blocks.back());
    } else {
      symbols.push_back(*symbol);
      ++blocks.back().end;
    }
  }
  return {arena.copy(symbols), arena.copy(blocks)};
}

Rule unknown_word_rule(WordId word, StringId label, float log_probability, Workspace& workspace,
                       Arena& arena) {
  Words& words = workspace.words;
  const bool dropped = workspace.model.search.drops_unknown &&
                       words.factor_text(word, 0).find_first_of("0123456789") == std::string::npos;
  std::vector<StringId> factors(words.factors(word).begin(), words.factors(word).end());
  std::replace(factors.begin(), factors.end(), kNoString, words.intern("UNK"));
  const WordId copy = words.word(factors);

  Rule rule;
  rule.origin = Rule::Origin::kUnknownWord;
  rule.source = phrase_side({&word, 1}, kNoString, arena);
  rule.target = phrase_side({&copy, dropped ? 0u : 1u}, label, arena);
  rule.category = label;
  if (!dropped) rule.links = {arena.make(Link{0, 0}), 1};
  if (const auto index = workspace.model.unknown_word_index) {
    rule.values = {arena.make(Value{*index, dropped ? kLowestScore : log_probability}), 1};
  }
  return rule;
}

Rule suggested_rule(const Input::Suggestion& suggestion, Span<const WordId> source,
                    Workspace& workspace, Arena& arena) {
  std::vector<WordId> target;
  for (const Input::Word& word : suggestion.target) target.push_back(workspace.words.word(word));
  const StringId label =
      suggestion.label.empty() ? kNoString : workspace.words.intern(suggestion.label);

  Rule rule;
  rule.origin = Rule::Origin::kMarkup;
  rule.source = phrase_side(source, kNoString, arena);
  rule.target = phrase_side(target, label, arena);
  rule.category = label;
  rule.values = arena.copy(suggestion.values);
  return rule;
}

Span<const Rule*> score_rules(const std::vector<Rule>& rules, Workspace& workspace, Arena& arena) {
  const Span<const Rule*> list(arena.allocate<const Rule*>(rules.size()), rules.size());
  for (size_t i = 0; i < rules.size(); ++i) {
    Rule* rule = arena.make(rules[i]);
    workspace.features.score(*rule, arena);
    list[i] = rule;
  }
  return list;
}

}  // namespace mosescompat
