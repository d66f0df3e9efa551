// Text to checked rules, a chunk at a time. Chunks are independent, so threads share the work.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/vocabulary.hh"
#include "formats/compiled/byte_writer.hh"
#include "formats/link_check.hh"
#include "formats/rule_table.hh"
#include "formats/table_line.hh"

namespace mosescompat::compiled {

// Set in the symbols of a path, so that a node's non-terminals sort after its words.
constexpr SymbolId kNonterminalBit = 1u << 31;

// What the first line of a table fixes for all others.
struct TableShape {
  TableKind kind;
  size_t score_count = 0;
  bool is_hierarchical = false;

  TableShape(TableKind kind, std::string_view first_line) : kind(kind) {
    if (first_line.empty()) return;
    TableLine line(first_line, kind);
    while (!pop_token(line.scores).empty()) ++score_count;
    RuleSide side;
    side.parse(line.source.empty() ? line.target : line.source, kind == TableKind::kRules);
    is_hierarchical = side.blocks.back().label.data() != nullptr;
  }
};

// The rules of a chunk, with symbols numbered for this chunk alone.
struct ParsedRules {
  // Its pieces follow those of the rule before it, in `symbols` and in `tails`.
  struct Rule {
    uint32_t path_length;  // 0 for the path of the rule before
    uint32_t target_length;
    uint32_t label_count;
    uint32_t tail_bytes;
    bool is_gnf;
  };

  ParsedRules() = default;
  ParsedRules(ParsedRules&&) = default;

  Vocabulary vocabulary;
  std::vector<Rule> rules;
  std::vector<SymbolId> symbols;  // path, target, source labels
  TextBuffer tails;               // scores, links, sparse features and properties, as in the image
  uint32_t gaps = 0;
  std::vector<size_t> skipped_lines;  // those with an empty source
};

class ChunkParser {
 public:
  static ParsedRules parse(std::string_view chunk, const TableShape& shape) {
    ChunkParser parser(shape);
    size_t index = 0;
    for_each_line(chunk, [&](std::string_view line) {
      if (!trim(line).empty()) parser.add(TableLine(line, shape.kind), index);
      ++index;
    });
    return std::move(parser.out_);
  }

 private:
  explicit ChunkParser(const TableShape& shape) : shape_(shape) {}

  void add(const TableLine& line, size_t index) {
    const size_t tail_start = out_.tails.size();
    append_scores(line.scores);
    const bool new_source = line.source != source_text_ || source_text_.empty();
    if (new_source) source_.parse(line.source, shape_.kind == TableKind::kRules);
    source_text_ = line.source;
    if (source_.symbols.empty()) {
      out_.tails.truncate(tail_start);
      out_.skipped_lines.push_back(index);
      return;
    }
    target_.parse(line.target, shape_.kind == TableKind::kRules);
    if (new_source) check_side(source_, "source");
    check_side(target_, "target");
    parse_links(line.links, links_);
    if (shape_.kind == TableKind::kRules) {
      link_check_.normalise(links_, source_.symbols, target_.symbols);
    }
    append_links();
    append_extras(line);

    if (new_source) intern_source();
    ParsedRules::Rule& rule = out_.rules.emplace_back();
    rule.path_length = append_path();
    rule.target_length = append_target();
    rule.label_count = append_symbols(source_labels_);
    rule.tail_bytes = out_.tails.size() - tail_start;
    rule.is_gnf = is_gnf();
  }

  // One block a side and child, a source word, and a target of words and then non-terminals.
  bool is_gnf() const {
    if (source_.blocks.size() > 1 || target_.blocks.size() > 1) return false;
    const auto &source = source_.symbols, &target = target_.symbols;
    if (!shape_.is_hierarchical) return !target.empty();
    return !link_check_.has_several_blocks() &&
           !std::all_of(source.begin(), source.end(), is_bracketed) && !target.empty() &&
           !is_bracketed(target[0]) &&
           std::is_partitioned(target.rbegin(), target.rend(), is_bracketed);
  }

  void check_side(const RuleSide& side, const char* name) {
    const auto reject = [&](const char* why) { throw BadInput(std::string("the ") + name + why); };
    size_t begin = 0;
    for (const RuleSide::Block& block : side.blocks) {
      if (block.end == begin && side.blocks.size() > 1) reject(" has an empty block");
      begin = block.end;
      if (!shape_.is_hierarchical) {
        if (!block.label.data()) continue;
        reject(
            " ends in a label, unlike the table's first source; write the brackets of a word "
            "as &#91; and &#93;");
      }
      if (block.label.empty() || block.label.find("][") != block.label.npos) {
        reject(" lacks a left-hand label such as [X], which ends every block of a rule");
      }
    }
    if (side.blocks.size() > 1) out_.gaps |= &side == &source_ ? kSourceGaps : kTargetGaps;
    if (shape_.kind != TableKind::kRules) return;
    for (const std::string_view symbol : side.symbols) {
      if (!is_bracketed(symbol)) continue;
      if (!shape_.is_hierarchical) {
        throw BadInput(quoted(symbol) + " is a non-terminal in a rule without left-hand labels; " +
                       "write the brackets of a word as &#91; and &#93;");
      }
      split_labels(symbol);
    }
  }

  void append_scores(std::string_view text) {
    size_t count = 0;
    for (text = trim(text); !text.empty(); ++count) {
      append_raw(out_.tails, floored_log(pop_probability(text)));
    }
    if (count != shape_.score_count) {
      throw BadInput("this line has " + std::to_string(count) + " scores, but the first has " +
                     std::to_string(shape_.score_count));
    }
  }

  void append_links() {
    append_varint(out_.tails, links_.size());
    for (const Link& link : links_) {
      const bool permuted = link.block != Link::kInOrder;
      append_varint(out_.tails, link.source);
      append_varint(out_.tails, link.target * 2 + permuted);
      if (permuted) append_varint(out_.tails, link.block);
    }
  }

  void append_extras(const TableLine& line) {
    check_sparse_field(line.sparse);
    check_properties_field(line.properties);
    append_field(line.sparse);
    append_field(line.properties);
  }

  void append_field(std::string_view field) {
    text_.clear();
    append_tokens(text_, field);
    append_sized(out_.tails, text_);
  }

  SymbolId intern(std::string_view text) { return out_.vocabulary.intern(text); }

  // The label is a view into its line, where its brackets stand around it.
  SymbolId intern_label(std::string_view label) {
    return intern({label.data() - 1, label.size() + 2});
  }

  void intern_source() {
    source_symbols_.clear();
    for (const std::string_view symbol : source_.symbols) source_symbols_.push_back(intern(symbol));
    source_labels_.clear();
    if (!shape_.is_hierarchical) return;
    for (const auto& block : source_.blocks) source_labels_.push_back(intern_label(block.label));
  }

  SymbolId path_symbol(size_t position) {
    const std::string_view own = source_.symbols[position];
    if (!shape_.is_hierarchical || !is_bracketed(own)) return source_symbols_[position];
    const std::string_view linked = target_.symbols[link_check_.first_target(position)];
    if (own == linked) return source_symbols_[position] | kNonterminalBit;
    text_.assign("[").append(split_labels(own).source).append("][");
    text_.append(split_labels(linked).target).append("]");
    return intern(text_) | kNonterminalBit;
  }

  size_t append_path() {
    path_.swap(previous_path_);
    path_.clear();
    size_t position = 0;
    for (const RuleSide::Block& block : source_.blocks) {
      if (position > 0) path_.push_back(intern(kBlockSeparator));
      for (; position < block.end; ++position) path_.push_back(path_symbol(position));
    }
    return path_ == previous_path_ ? 0 : append_symbols(path_);
  }

  size_t append_target() {
    std::vector<SymbolId>& symbols = out_.symbols;
    const size_t start = symbols.size();
    size_t position = 0;
    for (const RuleSide::Block& block : target_.blocks) {
      if (position > 0) symbols.push_back(intern(kBlockSeparator));
      for (; position < block.end; ++position) symbols.push_back(intern(target_.symbols[position]));
      if (shape_.is_hierarchical) symbols.push_back(intern_label(block.label));
    }
    return symbols.size() - start;
  }

  size_t append_symbols(const std::vector<SymbolId>& symbols) {
    for (const SymbolId symbol : symbols) out_.symbols.push_back(symbol);
    return symbols.size();
  }

  const TableShape& shape_;
  ParsedRules out_;
  // Neighbouring lines mostly share their source, which is then parsed once.
  std::string_view source_text_;
  RuleSide source_, target_;
  std::vector<SymbolId> source_symbols_, source_labels_, path_, previous_path_;
  std::vector<Link> links_;
  LinkCheck link_check_;
  std::string text_;
};

}  // namespace mosescompat::compiled
