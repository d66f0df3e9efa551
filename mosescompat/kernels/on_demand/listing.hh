// The rules that match a sentence, as the lines of a table and of its reordering table.
#pragma once

#include <map>
#include <string>

#include "on_demand/table.hh"

namespace mosescompat::on_demand {

// The source sides that have been listed for any sentence. Safe from many threads.
class ListedSources {
 public:
  bool add(const std::vector<SymbolId>& source) {
    const std::lock_guard lock(mutex_);
    const uint32_t next = sources_.size();
    return sources_.intern({reinterpret_cast<const char*>(source.data()),
                            source.size() * sizeof source[0]}) == next;
  }

 private:
  std::mutex mutex_;
  Vocabulary sources_;
};

// As for `filter-rule-table`, a slot or gap is any one or more words.
class SentenceLister {
 public:
  SentenceLister(const Table& table, const std::vector<std::string>& words, ListedSources& listed)
      : table_(table), listed_(listed) {
    for (const std::string& word : words) {
      words_.push_back(word == kBlockSeparator ? RuleTable::kNoSymbol : table.find_symbol(word));
    }
    explore(table.root(), 0, false);
  }

  TextBuffer rules, reordering;

 private:
  using Node = RuleTable::Node;

  // `position` is the earliest where the next symbol can begin, and the only one if `is_exact`.
  void explore(Node node, size_t position, bool is_exact) {
    const auto [seen, is_new] = earliest_.try_emplace(node, position);
    if (is_new && listed_.add(path_)) list(node);
    // From an earlier position, all but a word that follows directly has been found.
    const bool is_earliest = is_new || position < seen->second;
    seen->second = std::min(seen->second, position);
    if (position >= words_.size() || !(is_earliest || is_exact)) return;

    for (size_t at = position; at < (is_exact ? position + 1 : words_.size()); ++at) {
      enter(words_[at], table_.step(node, words_[at]), at + 1, true);
    }
    if (!is_earliest) return;
    std::vector<RuleTable::Branch> slots;
    table_.nonterminal_branches(node, slots);
    for (const RuleTable::Branch slot : slots) enter(slot.symbol, slot.node, position + 1, false);
    enter(kGap, table_.step(node, kGap), position + 1, false);
  }

  void enter(SymbolId symbol, Node node, size_t position, bool is_exact) {
    if (node == RuleTable::kNoNode) return;
    path_.push_back(symbol);
    explore(node, position, is_exact);
    path_.pop_back();
  }

  void list(Node node) {
    const RuleSet& set = table_.rule_set(node);
    set.for_each(Table::shape_of(node), [&](const auto& group, size_t at, auto target, auto links) {
      const RuleSet::Entry& entry = set.entries[at];
      append_sides(rules, target);
      for (const float score : entry.scores) rules << ' ' << std::exp(double{score});
      rules << " |||";
      for (const Link link : links) rules << ' ' << int{link.source} << '-' << int{link.target};
      rules << " ||| " << entry.target_total << ' ' << group.total << ' ' << entry.count;
      rules << " ||| |||\n";

      const Recipe& recipe = table_.index()->recipe;
      if (!recipe.reordering) return;
      append_sides(reordering, target);
      append_orientations(reordering, set.orientations[at], recipe.reordering_smoothing);
      reordering << '\n';
    });
  }

  void append_sides(TextBuffer& out, Span<const SymbolId> target) const {
    const auto append = [&](SymbolId symbol) { out << table_.symbol_text(symbol) << ' '; };
    for (const SymbolId symbol : path_) {
      if (symbol == kGap && table_.is_hierarchical()) append(kLabel);
      append(symbol);
    }
    if (table_.is_hierarchical()) append(kLabel);
    out << "||| ";
    for (const SymbolId symbol : target) append(symbol);
    out << "|||";
  }

  const Table& table_;
  ListedSources& listed_;
  std::vector<SymbolId> words_, path_;
  std::map<Node, size_t> earliest_;
};

}  // namespace mosescompat::on_demand
