// Looks rules up in an image, whether it was just built from text or is mapped from a file.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "formats/byte_reader.hh"
#include "formats/compiled/image.hh"
#include "formats/rule_table.hh"

namespace mosescompat::compiled {

// A Node is the offset of its record.
class Table final : public RuleTable {
 public:
  explicit Table(Image image)
      : image_(std::move(image)),
        directory_(image_.at<Directory>(image_.size() - sizeof(Directory))) {}

  size_t score_count() const override { return directory_.score_count; }
  bool is_hierarchical() const override { return directory_.is_hierarchical; }
  bool has_gaps() const override { return directory_.gaps != 0; }
  bool has_source_gaps() const override { return directory_.gaps & kSourceGaps; }
  std::optional<uint64_t> rule_count() const override { return directory_.rule_count; }
  std::optional<uint64_t> non_gnf_count() const override { return directory_.non_gnf_count; }
  bool is_listable() const override { return true; }

  SymbolId find_symbol(std::string_view text) const override {
    const uint64_t first = stable_hash(text);
    for (uint64_t probe = 0; probe < directory_.slot_count; ++probe) {
      const uint64_t slot = (first + probe) & (directory_.slot_count - 1);
      const auto symbol = image_.at<SymbolId>(directory_.symbol_slots + slot * sizeof(SymbolId));
      if (symbol == kNoSymbol || symbol_text(symbol) == text) return symbol;
    }
    throw_damaged(image_.name());
  }

  std::string_view symbol_text(SymbolId symbol) const override {
    if (symbol >= directory_.symbol_count) throw_damaged(image_.name());
    const uint64_t at = directory_.symbol_ends + symbol * sizeof(uint64_t);
    const auto begin = image_.at<uint64_t>(at), end = image_.at<uint64_t>(at + sizeof(uint64_t));
    return image_.piece(begin, end - begin);
  }

  Node root() const override { return directory_.root; }

  Node step(Node node, SymbolId symbol) const override {
    const auto head = image_.at<NodeHead>(node);
    if (head.words == 0) return kNoNode;
    const char* symbols = image_.piece(node + head.symbol(0), head.words * sizeof symbol).data();
    const auto symbol_at = [&](size_t i) { return load<SymbolId>(symbols + i * sizeof symbol); };
    size_t found = 0;
    for (size_t count = head.words; count > 1; count -= count / 2) {  // compiles without branches
      found += symbol_at(found + count / 2) <= symbol ? count / 2 : 0;
    }
    return symbol_at(found) == symbol ? image_.at<Node>(node + head.child(found)) : kNoNode;
  }

  void word_branches(Node node, std::vector<Branch>& branches) const override {
    const auto head = image_.at<NodeHead>(node);
    read_branches(node, head, 0, head.words, branches);
  }

  void nonterminal_branches(Node node, std::vector<Branch>& branches) const override {
    const auto head = image_.at<NodeHead>(node);
    read_branches(node, head, head.words, head.branches(), branches);
  }

  void rules(Node node, std::vector<TableRule>& rules, Arena& scratch) const override {
    rules.clear();
    const auto head = image_.at<NodeHead>(node);
    for (uint64_t i = 0; i < head.runs; ++i) {
      const uint64_t run = node + head.run(i);
      const auto offset = image_.at<uint64_t>(run);
      ByteReader in(image_.piece(offset, image_.at<uint32_t>(run + sizeof offset)), image_.name());
      while (!in.done()) rules.push_back(read_rule(in, scratch));
    }
  }

 private:
  // Starts a node, and says how far from there its other parts are.
  struct NodeHead {
    uint32_t words, nonterminals, runs;

    uint64_t branches() const { return uint64_t{words} + nonterminals; }
    uint64_t symbol(uint64_t i) const { return sizeof(NodeHead) + i * sizeof(SymbolId); }
    uint64_t child(uint64_t i) const { return symbol(branches()) + i * sizeof(Node); }
    uint64_t run(uint64_t i) const {
      return child(branches()) + i * (sizeof(uint64_t) + sizeof(uint32_t));
    }
  };

  void read_branches(Node node, NodeHead head, uint64_t begin, uint64_t end,
                     std::vector<Branch>& branches) const {
    branches.clear();
    for (uint64_t i = begin; i < end; ++i) {
      branches.push_back(
          {image_.at<SymbolId>(node + head.symbol(i)), image_.at<Node>(node + head.child(i))});
    }
  }

  TableRule read_rule(ByteReader& in, Arena& scratch) const {
    TableRule rule;
    rule.target = read_symbols(in, scratch);
    rule.source_labels = read_symbols(in, scratch);
    rule.scores = in.floats(score_count(), scratch).data();
    rule.links = read_links(in, scratch);
    rule.sparse = in.sized();
    rule.properties = in.sized();
    return rule;
  }

  static Span<const SymbolId> read_symbols(ByteReader& in, Arena& scratch) {
    const size_t count = in.fitting(in.varint());
    const Span<SymbolId> symbols(scratch.allocate<SymbolId>(count), count);
    for (SymbolId& symbol : symbols) symbol = in.varint();
    return symbols;
  }

  static Span<const Link> read_links(ByteReader& in, Arena& scratch) {
    const size_t count = in.fitting(in.varint());
    const Span<Link> links(scratch.allocate<Link>(count), count);
    for (Link& link : links) {
      link.source = in.varint();
      const uint64_t target = in.varint();
      link.target = target / 2;
      link.block = target % 2 ? in.varint() : Link::kInOrder;
    }
    return links;
  }

  Image image_;
  Directory directory_;
};

}  // namespace mosescompat::compiled
