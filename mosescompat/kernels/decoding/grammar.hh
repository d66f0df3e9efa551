// The part of a hierarchical table's trie that one sentence has visited, with its rules scored.
#pragma once

#include <string>
#include <vector>

#include "decoding/made_rules.hh"
#include "decoding/table_reader.hh"

namespace mosescompat {

// Says which of a rule's children have several target blocks, and their categories. It is the sum
// of signature_of() over the children, and so 0 if all have one block.
using Signature = uint64_t;

// `tuple` is kNoString for a child with one block.
inline Signature signature_of(size_t child, StringId tuple) {
  return tuple == kNoString ? 0 : mix(mix(0, child), tuple);
}

class Grammar {
 public:
  struct Node;

  struct SlotBranch {
    TableReader::SlotLabels labels;
    Node* node;
  };

  struct Node {
    RuleTable::Node in_table;
    const Node* parent;
    Symbol symbol;          // on the way from the parent
    StringId target_label;  // if that is a slot
    uint16_t arity;
    bool knows_slots = false, knows_rules = false;
    Span<const SlotBranch> slots = {};
    Span<const RuleList> lists = {};
  };

  // A word of the input as this table sees it.
  struct Word {
    SymbolId symbol;
    WordId projected;
  };

  Grammar(const TableUse& use, Workspace& workspace, TableReader::Classify classify);

  const TableUse& use() const { return reader_.use(); }
  // Forgets all nodes, and gives the input's words. Those that the markup keeps from the tables
  // match nothing.
  std::vector<Word> begin_sentence(const Input& input);
  Node& root() { return *root_; }

  // Null if no rule goes on with that word.
  Node* after_word(Node& node, Word word) { return step(node, word.symbol, {word.projected}); }
  Node* after_gap(Node& node) { return step(node, gap_, {kGap}); }

  Span<const SlotBranch> slots(Node& node) {
    if (!node.knows_slots) read_slots(node);
    return node.slots;
  }

  // One list for each class of rules.
  Span<const RuleList> rules(Node& node) {
    if (!node.knows_rules) read_rules(node);
    return node.lists;
  }

  // Those of rules() whose children have this signature. Not for a model with source gaps.
  Span<const RuleList> rules(Node& node, Signature children) {
    return workspace_.model.has_blocks ? with_signature(rules(node), children) : rules(node);
  }

  // False only if no rule has this source label on its left-hand side.
  bool may_have_label(const std::string& label) const {
    return reader_.table().find_symbol("[" + label + "]") != RuleTable::kNoSymbol;
  }

 private:
  Node* step(Node& node, SymbolId in_table, Symbol symbol);
  void read_slots(Node& node);
  void read_rules(Node& node);
  RuleCache::Drafts best_rules(const Node& node);
  static Span<const RuleList> with_signature(Span<const RuleList> lists, Signature children);

  Workspace& workspace_;
  TableReader reader_;
  TableReader::Classify classify_;
  SymbolId gap_;
  Node* root_ = nullptr;
  std::vector<Node*> word_nodes_;
  HashIndex word_index_;  // of word_nodes_, by their node in the table
  std::vector<RuleTable::Branch> branches_;
  std::vector<uint32_t> key_;
};

}  // namespace mosescompat
