// The part of a hierarchical table's trie that one worker has visited, with its rules scored.
#pragma once

#include <vector>

#include "decoding/table_reader.hh"

namespace mosescompat {

class Grammar {
 public:
  struct Node;

  struct SlotBranch {
    TableReader::SlotLabels labels;
    Node* node;
  };

  // Rules that compete for the table's limit: all of a node, or those with one source label.
  struct RuleGroup {
    StringId source_label;
    RuleList rules;
  };

  struct Node {
    RuleTable::Node in_table;
    const Node* parent;
    Symbol symbol;  // on the way from the parent
    uint16_t arity;
    bool knows_slots = false, knows_rules = false;
    Span<const SlotBranch> slots = {};
    Span<const RuleGroup> groups = {};
  };

  // A word of the input as this table sees it.
  struct Word {
    SymbolId symbol;
    WordId projected;
  };

  Grammar(const TableUse& use, Workspace& workspace);

  const TableUse& use() const { return reader_.use(); }
  Word word(WordId whole);
  Node& root() { return *root_; }

  // Null if no rule goes on with that word.
  Node* after_word(Node& node, Word word);

  Span<const SlotBranch> slots(Node& node) {
    if (!node.knows_slots) read_slots(node);
    return node.slots;
  }

  Span<const RuleGroup> rules(Node& node) {
    if (!node.knows_rules) read_rules(node);
    return node.groups;
  }

 private:
  void read_slots(Node& node);
  void read_rules(Node& node);
  Side source_side(const Node& node);

  Workspace& workspace_;
  TableReader reader_;
  Node* root_;
  std::vector<Node*> word_nodes_;
  HashIndex word_index_;  // of word_nodes_, by their node in the table
  std::vector<RuleTable::Branch> branches_;
};

}  // namespace mosescompat
