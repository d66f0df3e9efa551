// A table back to text: see formats/rule-table.md.
#pragma once

#include <string>
#include <vector>

#include "formats/rule_table.hh"
#include "formats/table_line.hh"

namespace mosescompat {

// Walks the trie, depth first. The table must outlive it.
class TableLister {
 public:
  TableLister(const RuleTable& table, TableKind kind) : table_(table), kind_(kind) {
    push_branches(table.root());
  }

  bool done() const { return waiting_.empty(); }
  uint64_t source_count() const { return source_count_; }  // the nodes with rules so far

  // The lines of so many more nodes.
  std::string next(size_t nodes) {
    std::string out;
    for (; nodes > 0 && !done(); --nodes) {
      const auto [branch, depth] = waiting_.back();
      waiting_.pop_back();
      path_.resize(depth);
      path_.push_back(table_.symbol_text(branch.symbol));
      scratch_.reset();
      table_.rules(branch.node, rules_, scratch_);
      source_count_ += !rules_.empty();
      for (const TableRule& rule : rules_) append_rule(out, rule);
      push_branches(branch.node);
    }
    return out;
  }

 private:
  void push_branches(RuleTable::Node node) {
    for (const auto list : {&RuleTable::word_branches, &RuleTable::nonterminal_branches}) {
      (table_.*list)(node, branches_);
      for (const RuleTable::Branch branch : branches_) waiting_.emplace_back(branch, path_.size());
    }
  }

  void append_rule(std::string& out, const TableRule& rule) const {
    size_t block = 0;
    const auto end_block = [&] {
      if (block == rule.source_labels.size()) return;
      out.append(table_.symbol_text(rule.source_labels[block++])) += ' ';
    };
    for (const std::string_view symbol : path_) {
      if (symbol == kBlockSeparator) end_block();
      out.append(symbol) += ' ';
    }
    end_block();
    if (kind_ == TableKind::kRules || !rule.target.empty()) out += "||| ";
    for (const SymbolId symbol : rule.target) out.append(table_.symbol_text(symbol)) += ' ';
    out += "|||";
    for (size_t i = 0; i < table_.score_count(); ++i) append_score(out += ' ', rule.scores[i]);
    if (kind_ == TableKind::kRules) out += " |||";
    for (const Link& link : rule.links) {
      append_integer(out += ' ', link.source);
      append_integer(out += '-', link.target);
      if (link.block != Link::kInOrder) append_integer(out += ':', link.block);
    }
    if (!rule.sparse.empty() || !rule.properties.empty()) out += " ||| |||";
    if (!rule.sparse.empty()) (out += ' ') += rule.sparse;
    if (!rule.properties.empty()) (out += " ||| ") += rule.properties;
    out += '\n';
  }

  // In Moses's six digits, unless it takes more to get the same logarithm back.
  static void append_score(std::string& out, float logarithm) {
    const size_t start = out.size();
    const double probability = logarithm > floored_log(0) ? std::exp(double{logarithm}) : 0;
    append_number(out, probability);
    if (floored_log(parse_float(std::string_view(out).substr(start))) == logarithm) return;
    char digits[32];
    const auto end = std::to_chars(digits, std::end(digits), static_cast<float>(probability)).ptr;
    out.erase(start).append(digits, end);
  }

  const RuleTable& table_;
  const TableKind kind_;
  std::vector<std::pair<RuleTable::Branch, size_t>> waiting_;  // each with the symbols before it
  std::vector<std::string_view> path_;
  std::vector<RuleTable::Branch> branches_;
  std::vector<TableRule> rules_;
  Arena scratch_;
  uint64_t source_count_ = 0;
};

}  // namespace mosescompat
