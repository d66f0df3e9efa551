// One worker's view of a table: its symbols as the worker's words, its rules as Rules.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "decoding/search.hh"

namespace mosescompat {

class TableReader {
 public:
  using Node = RuleTable::Node;

  struct SlotLabels {
    StringId source, target;
  };

  // Says whether a rule is wanted, and may append to its class.
  using Classify = std::function<bool(const Rule&, std::vector<uint32_t>& rule_class)>;

  // It reads the sentence's own table of that name, if there is one.
  TableReader(const TableUse& use, Workspace& workspace);

  const TableUse& use() const { return use_; }
  const RuleTable& table() const { return *table_; }

  SymbolId gap_symbol() const { return table().find_symbol(kBlockSeparator); }
  // kNoSymbol if the table lacks the word. A word that looks like rule syntax is never in a table.
  SymbolId symbol_of(WordId word);

  Node step(Node node, SymbolId symbol) const {
    const bool dead = node == RuleTable::kNoNode || symbol == RuleTable::kNoSymbol;
    return dead ? RuleTable::kNoNode : table().step(node, symbol);
  }

  SlotLabels slot_labels(SymbolId nonterminal) {
    const Meaning& found = meaning(nonterminal);
    return {found.source_label, found.id};
  }
  StringId label(SymbolId left_hand_side) { return meaning(left_hand_side).id; }

  // The rules at a node as they stand. Valid until the next call.
  std::vector<TableRule>& entries(Node node);
  // The same for a phrase table, some of which need the `source` that led to the node.
  std::vector<TableRule>& phrase_entries(Node node, Side source);
  // The same, starting from the root.
  std::vector<TableRule>& phrase_entries(Side source);

  // The best of `entries` within the table's limit, best first. Only rules of one class compete,
  // and each class is a list.
  RuleCache::Drafts best_rules(Span<const TableRule> entries, Side source, Rule::Origin origin,
                               const Classify& classify);

  // The rule lives as long as `entry` does, and its new parts in `arena`.
  Rule convert(const TableRule& entry, Side source, Rule::Origin origin, Arena& arena);

 private:
  struct Meaning {
    enum class Kind : uint8_t { kUnread, kWord, kSlot, kLabel, kSeparator } kind = Kind::kUnread;
    uint32_t id = 0;  // a word, a slot's target label, or a left-hand label
    StringId source_label = kNoString;
  };

  const Meaning& meaning(SymbolId symbol) {
    if (symbol >= meanings_.size()) meanings_.resize(symbol + 1);
    if (meanings_[symbol].kind == Meaning::Kind::kUnread) meanings_[symbol] = read(symbol);
    return meanings_[symbol];
  }
  Meaning read(SymbolId symbol);
  void spell_path(Side source);
  void convert_target(const TableRule& entry, Rule& rule, Arena& arena);
  Span<const NamedValue> convert_sparse(std::string_view text, Arena& arena);

  const TableUse& use_;
  Workspace& workspace_;
  const RuleTable* table_;
  std::vector<Meaning> meanings_;
  std::vector<TableRule> entries_;
  std::vector<SymbolId> path_;
  std::vector<StringId> labels_;
  std::string spelling_;
  Arena entry_scratch_, rank_scratch_;
  std::vector<Rule> made_;
  Sequences classes_;
  std::vector<uint32_t> rule_class_;
};

}  // namespace mosescompat
