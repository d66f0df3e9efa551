#include "decoding/bottom_up/grammar.hh"

#include <algorithm>

#include "decoding/made_rules.hh"

namespace mosescompat {

Grammar::Grammar(const TableUse& use, Workspace& workspace)
    : workspace_(workspace),
      reader_(use, workspace),
      root_(workspace.rules.make(Node{use.table->root(), nullptr, {}, 0})) {}

Grammar::Word Grammar::word(WordId whole) {
  return {reader_.symbol_of(whole), workspace_.words.project(whole, use().input_factors)};
}

Grammar::Node* Grammar::after_word(Node& node, Word word) {
  const RuleTable::Node next = reader_.step(node.in_table, word.symbol);
  if (next == RuleTable::kNoNode) return nullptr;
  const uint32_t id = word_index_.find_or_insert(mix(0, next), word_nodes_.size(), [&](uint32_t i) {
    return word_nodes_[i]->in_table == next && word_nodes_[i]->parent == &node;
  });
  if (id == word_nodes_.size()) {
    word_nodes_.push_back(workspace_.rules.make(Node{next, &node, {word.projected}, node.arity}));
  }
  return word_nodes_[id];
}

void Grammar::read_slots(Node& node) {
  reader_.table().nonterminal_branches(node.in_table, branches_);
  SlotBranch* slots = workspace_.rules.allocate<SlotBranch>(branches_.size());
  for (size_t i = 0; i < branches_.size(); ++i) {
    const TableReader::SlotLabels labels = reader_.slot_labels(branches_[i].symbol);
    const Node next{branches_[i].node,
                    &node,
                    {labels.source, node.arity},
                    static_cast<uint16_t>(node.arity + 1)};
    slots[i] = {labels, workspace_.rules.make(next)};
  }
  node.slots = {slots, branches_.size()};
  node.knows_slots = true;
}

void Grammar::read_rules(Node& node) {
  Arena& arena = workspace_.rules;
  std::vector<TableRule>& entries = reader_.entries(node.in_table);
  const Side source = entries.empty() ? Side() : source_side(node);
  const auto group_label = [&](const TableRule& entry) {
    if (entry.source_labels.empty()) {
      throw BadInput(use().name + " has a rule without a left-hand label, such as [X]");
    }
    return use().matches_source_labels ? reader_.label(entry.source_labels[0]) : kNoString;
  };

  std::vector<RuleGroup> groups;
  for (auto first = entries.begin(); first != entries.end();) {
    const StringId label = group_label(*first);
    const auto is_member = [&](const TableRule& entry) { return group_label(entry) == label; };
    const auto last = std::stable_partition(std::find_if_not(first, entries.end(), is_member),
                                            entries.end(), is_member);
    const std::vector<Rule> best = reader_.best_rules({&*first, static_cast<size_t>(last - first)},
                                                      source, Rule::Origin::kTable, arena);
    groups.push_back({label, score_rules(best, workspace_, arena)});
    first = last;
  }
  node.groups = arena.copy(groups);
  node.knows_rules = true;
}

Side Grammar::source_side(const Node& node) {
  std::vector<Symbol> symbols;
  for (const Node* at = &node; at->parent; at = at->parent) symbols.push_back(at->symbol);
  std::reverse(symbols.begin(), symbols.end());
  const Side::Block block{static_cast<uint32_t>(symbols.size()), kNoString};
  return {workspace_.rules.copy(symbols), {workspace_.rules.make(block), 1}};
}

}  // namespace mosescompat
