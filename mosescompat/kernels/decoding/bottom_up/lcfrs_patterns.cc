#include "decoding/bottom_up/lcfrs_patterns.hh"

#include "decoding/bottom_up/bottom_up.hh"

namespace mosescompat {

PatternFinder::PatternFinder(const DecodingPath& path, Workspace& workspace)
    : workspace_(workspace),
      grammar_(path.steps[0], workspace, classify_by_fit(path.steps[0], workspace.model)),
      max_span_(path.max_span) {}

void PatternFinder::find(const Input& input, std::vector<Pattern>& patterns) {
  words_ = grammar_.begin_sentence(input);
  found_ = &patterns;
  borders_.assign(1, Extent::kFree);
  explore(grammar_.root(), 0, false, false);
}

void PatternFinder::explore(Grammar::Node& node, uint32_t position, bool is_exact, bool has_gap) {
  for (const RuleList& rules : grammar_.rules(node)) add(rules);
  if (position >= words_.size()) return;

  const uint32_t border = borders_.back();
  for (uint32_t at = position; at < (is_exact ? position + 1 : words_.size()); ++at) {
    if (Grammar::Node* next = grammar_.after_word(node, words_[at])) {
      borders_.back() = at;
      borders_.push_back(at + 1);
      explore(*next, at + 1, true, has_gap);
      borders_.pop_back();
    }
  }
  borders_.back() = border;

  borders_.push_back(Extent::kFree);
  for (const Grammar::SlotBranch& slot : grammar_.slots(node)) {
    explore(*slot.node, position + 1, false, has_gap);
  }
  if (Grammar::Node* next = grammar_.after_gap(node)) {
    if (has_gap) throw BadInput(grammar_.use().name + " has a rule with over two source blocks");
    explore(*next, position + 1, false, true);
  }
  borders_.pop_back();
}

void PatternFinder::add(RuleList rules) {
  const Span<const Pattern::Child> children = children_of(*rules[0]);
  const Span<const Symbol> source = rules[0]->source.symbols;
  // A rule that adds nothing to its one child would loop.
  if (children.size() == 1 && children[0].fan_out == source.size()) return;
  found_->push_back({rules, workspace_.graph.arena.copy(borders_), children, max_span_});
}

Span<const Pattern::Child> PatternFinder::children_of(const Rule& rule) {
  const Side& source = rule.source;
  size_t count = 0;
  for (const Symbol& symbol : source.symbols) count += !symbol.is_word() && symbol.block == 0;
  const Span<Pattern::Child> children(workspace_.graph.arena.allocate<Pattern::Child>(count),
                                      count);
  for (uint32_t at = 0; at < source.symbols.size(); ++at) {
    const Symbol slot = source.symbols[at];
    if (slot.is_word()) continue;
    if (slot.block > 1) {
      throw BadInput(grammar_.use().name + " has a child with over two source blocks");
    }
    children[slot.child].fan_out = slot.block + 1;
    children[slot.child].borders[slot.block] = at + (at >= source.blocks[0].end);
  }
  for (const Symbol& slot : rule.target.symbols) {
    if (slot.is_word()) continue;
    const StringId tuple =
        rule.child_categories.empty() ? kNoString : rule.child_categories[slot.child];
    children[slot.child].category = tuple == kNoString ? slot.id : tuple;
  }
  return children;
}

}  // namespace mosescompat
