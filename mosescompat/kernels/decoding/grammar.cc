#include "decoding/grammar.hh"

#include <algorithm>

#include "decoding/made_rules.hh"

namespace mosescompat {
namespace {

Signature children_signature(const Rule& rule) {
  const Span<const StringId> tuples = rule.child_categories;
  Signature sum = 0;
  for (size_t child = 0; child < tuples.size(); ++child) sum += signature_of(child, tuples[child]);
  return sum;
}

}  // namespace

Grammar::Grammar(const TableUse& use, Workspace& workspace, TableReader::Classify classify)
    : workspace_(workspace),
      reader_(use, workspace),
      classify_(std::move(classify)),
      gap_(reader_.gap_symbol()) {}

std::vector<Grammar::Word> Grammar::begin_sentence(const Input& input) {
  root_ = workspace_.graph.arena.make(Node{reader_.table().root(), nullptr, {}, kNoString, 0});
  word_nodes_.clear();
  word_index_.clear();
  std::vector<Word> seen;
  for (const Input::Arc& arc : input.arcs) {
    const WordId whole = workspace_.words.word(arc.word);
    seen.push_back(
        {input.excludes_tables(arc.range) ? RuleTable::kNoSymbol : reader_.symbol_of(whole),
         workspace_.words.project(whole, use().input_factors)});
  }
  return seen;
}

Grammar::Node* Grammar::step(Node& node, SymbolId in_table, Symbol symbol) {
  const RuleTable::Node next = reader_.step(node.in_table, in_table);
  if (next == RuleTable::kNoNode) return nullptr;
  const uint32_t id = word_index_.find_or_insert(mix(0, next), word_nodes_.size(), [&](uint32_t i) {
    return word_nodes_[i]->in_table == next && word_nodes_[i]->parent == &node;
  });
  if (id == word_nodes_.size()) {
    word_nodes_.push_back(
        workspace_.graph.arena.make(Node{next, &node, symbol, kNoString, node.arity}));
  }
  return word_nodes_[id];
}

void Grammar::read_slots(Node& node) {
  reader_.table().nonterminal_branches(node.in_table, branches_);
  SlotBranch* slots = workspace_.graph.arena.allocate<SlotBranch>(branches_.size());
  for (size_t i = 0; i < branches_.size(); ++i) {
    const TableReader::SlotLabels labels = reader_.slot_labels(branches_[i].symbol);
    const Node next{branches_[i].node,
                    &node,
                    {labels.source, node.arity},
                    labels.target,
                    static_cast<uint16_t>(node.arity + 1)};
    slots[i] = {labels, workspace_.graph.arena.make(next)};
  }
  node.slots = {slots, branches_.size()};
  node.knows_slots = true;
}

void Grammar::read_rules(Node& node) {
  node.knows_rules = true;
  key_.assign(1, RuleCache::kGrammarKey);
  for (const Node* at = &node; at->parent; at = at->parent) {
    key_.insert(key_.end(), {at->symbol.id, at->target_label});
  }
  node.lists = workspace_.rules(use(), key_, [&] { return best_rules(node); });
}

RuleCache::Drafts Grammar::best_rules(const Node& node) {
  const std::vector<TableRule>& entries = reader_.entries(node.in_table);
  if (entries.empty()) return {};
  std::vector<Symbol> path;
  for (const Node* at = &node; at->parent; at = at->parent) path.push_back(at->symbol);
  const Side source = side_from_path(path, workspace_.drafts);
  RuleCache::Drafts lists = reader_.best_rules(entries, source, Rule::Origin::kTable, classify_);
  if (workspace_.model.has_blocks && !workspace_.model.has_source_gaps) {
    std::stable_sort(lists.begin(), lists.end(), [](const auto& a, const auto& b) {
      return children_signature(a[0]) < children_signature(b[0]);
    });
  }
  return lists;
}

Span<const RuleList> Grammar::with_signature(Span<const RuleList> lists, Signature children) {
  const RuleList* first = std::partition_point(lists.begin(), lists.end(), [&](RuleList rules) {
    return children_signature(*rules[0]) < children;
  });
  const RuleList* last = std::find_if(first, lists.end(), [&](RuleList rules) {
    return children_signature(*rules[0]) != children;
  });
  return {first, static_cast<size_t>(last - first)};
}

}  // namespace mosescompat
