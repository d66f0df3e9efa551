// The folder that Moses's CreateOnDiskPt writes, version 7.
#pragma once

#include <string>
#include <vector>

#include "formats/binarised/binarised_table.hh"
#include "formats/table_line.hh"

namespace mosescompat::binarised {

// The file's trie takes two steps for a non-terminal, one for each label, and a last one for the
// left-hand label. A Node is the offset of one of its nodes, above a pattern.
class OnDiskTable final : public BinarisedTable {
 public:
  struct Files {
    ByteReader vocabulary, trie, rules, phrases;
  };

  // Rules are stored best first. As Moses does, this reads only `rule_limit` of them, unless 0.
  OnDiskTable(const Files& files, uint64_t root, size_t score_count, size_t rule_limit)
      : BinarisedTable(score_count),
        files_(files),
        words_(files.vocabulary),
        root_(root),
        rule_limit_(rule_limit > 0 ? rule_limit : SIZE_MAX) {
    for (uint32_t number = 1; number < words_.end(); ++number) {
      numbers_.find_or_insert(hash_text(words_[number]), number, [](uint32_t) { return false; });
    }
    check_ends();
  }

  bool is_hierarchical() const override { return is_hierarchical_; }
  std::optional<uint64_t> rule_count() const override {
    return read_node(root_).size() == 0 ? std::optional<uint64_t>(0) : std::nullopt;
  }
  Node root() const override { return root_ << kPatternBits; }

  Node step(Node node, SymbolId symbol) const override {
    if (symbol == kNoSymbol) return kNoNode;
    const std::string_view text = symbol_text(symbol);
    const uint32_t number =
        numbers_.find(hash_text(text), [&](uint32_t other) { return words_[other] == text; });
    if (number == HashIndex::kAbsent) return kNoNode;
    const FileNode from = read_node(node >> kPatternBits);
    for (size_t low = 0, high = from.size(); low < high;) {  // labels first, then by number
      const size_t middle = (low + high) / 2;
      const Edge edge = from[middle];
      if (edge.word.is_label || edge.word.number < number) {
        low = middle + 1;
      } else if (edge.word.number > number) {
        high = middle;
      } else {
        return follow(node, edge);
      }
    }
    return kNoNode;
  }

  bool is_listable() const override { return true; }

  void word_branches(Node node, std::vector<Branch>& branches) const override {
    branches.clear();
    const FileNode from = read_node(node >> kPatternBits);
    for (size_t i = 0; i < from.size(); ++i) {
      if (const Edge edge = from[i]; !edge.word.is_label) {
        branches.push_back({find_symbol(words_[edge.word.number]), follow(node, edge)});
      }
    }
  }

  void nonterminal_branches(Node node, std::vector<Branch>& branches) const override {
    branches.clear();
    if (!is_hierarchical_) return;
    for_each_label(node >> kPatternBits, [&](const Edge& source) {
      for_each_label(source.node, [&](const Edge& target) {
        branches.push_back(
            {find_symbol(label(source.word) + label(target.word)), follow(node, target)});
      });
    });
  }

  void rules(Node node, std::vector<TableRule>& rules, Arena& scratch) const override {
    rules.clear();
    if (!is_hierarchical_) return read_rules(node >> kPatternBits, node, {}, rules, scratch);
    for_each_label(node >> kPatternBits, [&](const Edge& left_hand) {
      const SymbolId* source_label = scratch.make(find_symbol(label(left_hand.word)));
      read_rules(left_hand.node, node, {source_label, 1}, rules, scratch);
    });
  }

 private:
#pragma pack(push, 1)
  struct Word {
    uint64_t number;
    uint8_t is_label;
  };
  struct Edge {
    Word word;
    uint64_t node;
  };
#pragma pack(pop)

  struct FileNode {
    uint64_t rules;
    ByteReader edges;

    size_t size() const { return edges.count<Edge>(); }
    Edge operator[](size_t i) const { return edges.at<Edge>(i); }
  };

  static uint32_t pattern_of(Node node) { return node & ((1 << kPatternBits) - 1); }

  Node follow(Node from, const Edge& edge) const {
    files_.trie.require(edge.node < from >> kPatternBits);
    return edge.node << kPatternBits | extend_pattern(pattern_of(from), edge.word.is_label);
  }

  FileNode read_node(uint64_t offset) const {
    ByteReader in = files_.trie.from(offset);
    const auto edges = in.read<uint64_t>(), rules = in.read<uint64_t>();
    in.read<float>();  // how often the source was seen
    return {rules, in.part(in.fitting(edges, sizeof(Edge)) * sizeof(Edge))};
  }

  template <class Visit>
  void for_each_label(uint64_t offset, Visit&& visit) const {
    const FileNode node = read_node(offset);
    for (size_t i = 0; i < node.size() && node[i].word.is_label; ++i) visit(node[i]);
  }

  // Reads what was written last into each file: the root, and the rules of the last leaf. The way
  // to that leaf also shows whether source sides end in a label.
  void check_ends() {
    FileNode node = read_node(root_);
    files_.trie.require(node.edges.rest().end() == files_.trie.rest().end());
    uint64_t offset = root_;
    for (; node.size() > 0; node = read_node(offset)) {
      Edge last = node[0];
      for (size_t i = 1; i < node.size(); ++i) last = node[i].node > last.node ? node[i] : last;
      files_.trie.require(last.node < offset);
      offset = last.node;
      is_hierarchical_ = last.word.is_label;
    }
    ByteReader in = files_.rules.from(node.rules);
    RuleDraft draft;
    Arena scratch;
    for (auto left = in.read<uint64_t>(); left > 0; --left) read_rule(in, draft, scratch);
    in.require(in.done());
  }

  std::string label(Word word) const { return "[" + std::string(words_[word.number]) + "]"; }

  void read_rules(uint64_t offset, Node node, Span<const SymbolId> source_labels,
                  std::vector<TableRule>& rules, Arena& scratch) const {
    ByteReader in = files_.rules.from(read_node(offset).rules);
    RuleDraft draft;
    for (auto left = std::min<uint64_t>(in.read<uint64_t>(), rule_limit_); left > 0; --left) {
      rules.push_back(read_rule(in, draft, scratch));
      rules.back().source_labels = source_labels;
      in.require(draft.source_pattern() == pattern_of(node));
    }
  }

  TableRule read_rule(ByteReader& in, RuleDraft& draft, Arena& scratch) const {
    draft.start();
    read_phrases(files_.phrases.from(in.read<uint64_t>()), draft);
    for (size_t links = in.fitting(in.read<uint64_t>()); links > 0; --links) {
      const auto source = in.read<uint64_t>();
      draft.add_link(source, in.read<uint64_t>());
    }
    const Span<float> scores = in.floats(score_count(), scratch);
    for (float& score : scores) score = floored_log(score);
    std::optional<TableRule> rule = draft.finish(scores, scratch);
    in.require(rule.has_value());
    rule->sparse = in.take(in.read<uint64_t>());
    rule->properties = in.take(in.read<uint64_t>());
    return *rule;
  }

  // The target, with its left-hand label, and then the source without one. A target non-terminal
  // has only its own label, so it is given the source label X.
  void read_phrases(ByteReader in, RuleDraft& draft) const {
    const size_t length = in.fitting(in.read<uint64_t>(), sizeof(Word));
    in.require(length > 0 || !is_hierarchical_);
    for (size_t i = 0; i < length; ++i) {
      const auto word = in.read<Word>();
      if (is_hierarchical_ && i + 1 == length) {
        in.require(word.is_label);
        draft.add_left_hand_label(find_symbol(label(word)));
      } else if (is_hierarchical_ && word.is_label) {
        draft.add_target(find_symbol("[X]" + label(word)), true);
      } else {
        draft.add_target(find_symbol(words_[word.number]), false);
      }
    }
    for (size_t left = in.fitting(in.read<uint64_t>(), sizeof(Word)); left > 0; --left) {
      draft.add_source(in.read<Word>().is_label && is_hierarchical_);
    }
  }

  const Files files_;
  const NumberedWords words_;
  HashIndex numbers_;  // over words_
  const uint64_t root_;
  const size_t rule_limit_;
  bool is_hierarchical_ = false;
};

}  // namespace mosescompat::binarised
