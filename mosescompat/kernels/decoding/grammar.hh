// The part of a hierarchical table's trie that one worker has visited, with its rules scored.
#pragma once

#include <vector>

#include "decoding/made_rules.hh"
#include "decoding/table_reader.hh"

namespace mosescompat {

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
    Symbol symbol;  // on the way from the parent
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
  // Words that the markup keeps from the tables match nothing.
  std::vector<Word> words(const Input& input);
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

 private:
  Node* step(Node& node, SymbolId in_table, Symbol symbol);
  void read_slots(Node& node);
  void read_rules(Node& node);
  Side source_side(const Node& node);

  Workspace& workspace_;
  TableReader reader_;
  TableReader::Classify classify_;
  SymbolId gap_;
  Node* root_;
  std::vector<Node*> word_nodes_;
  HashIndex word_index_;  // of word_nodes_, by their node in the table
  std::vector<RuleTable::Branch> branches_;
};

}  // namespace mosescompat
