// Parsed chunks, in file order, to an image.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/vocabulary.hh"
#include "formats/compiled/image.hh"
#include "formats/compiled/parser.hh"
#include "formats/compiled/runs.hh"
#include "formats/compiled/trie_writer.hh"

namespace mosescompat::compiled {

// Rules go to the sink at once. Only the vocabulary and the pending runs stay in memory, and the
// caller takes those away whenever it likes, to hand them back to finish().
class Builder {
 public:
  // A `rule_limit` of 0 is none. Else `sort_score` must be below the number of scores.
  Builder(const TableShape& shape, ImageWriter::Sink sink, size_t rule_limit, size_t sort_score)
      : image_(std::move(sink)), rule_limit_(rule_limit), sort_score_(sort_score) {
    directory_.score_count = shape.score_count;
    directory_.is_hierarchical = shape.is_hierarchical;
  }

  void add(const ParsedRules& parsed) {
    ids_.clear();
    for (SymbolId id = 0; id < parsed.vocabulary.size(); ++id) {
      ids_.push_back(vocabulary_.intern(parsed.vocabulary[id]));
    }
    const SymbolId* symbols = parsed.symbols.data();
    const char* tail = parsed.tails.view().data();
    for (const ParsedRules::Rule& rule : parsed.rules) {
      if (rule.path_length > 0 || rule_limit_ > 0) end_run();
      if (rule.path_length > 0) read_path(symbols, rule.path_length);
      TextBuffer& out = image_.next();
      append_symbols(out, symbols, rule.target_length);
      if (rule_limit_ > 0) {
        run_.is_gnf = rule.is_gnf;
        run_.source_label = rule.label_count > 0 ? ids_[*symbols] : 0;
        run_.score = load<float>(tail + sort_score_ * sizeof(float));
      }
      append_symbols(out, symbols, rule.label_count);
      out << std::string_view(tail, rule.tail_bytes);
      tail += rule.tail_bytes;
      directory_.non_gnf_count += !rule.is_gnf;
    }
    end_run();
    directory_.rule_count += parsed.rules.size();
    directory_.gaps |= parsed.gaps;
  }

  size_t pending_bytes() const { return pending_runs_.size(); }

  std::string take_pending() {
    std::string sorted = sort_runs(pending_runs_.view());
    pending_runs_.clear();
    return sorted;
  }

  // `batches` are the results of take_pending(), which left none. Gives the size of the body.
  uint64_t finish(const std::vector<std::string_view>& batches) {
    TrieWriter trie(image_, rule_limit_);
    merge_runs(batches, [&](const PackedRun& run) { trie.add(run); });
    directory_.root = trie.finish();
    directory_.rule_count -= trie.rules_dropped();
    directory_.non_gnf_count -= trie.non_gnf_dropped();
    write_symbol_texts();
    write_symbol_slots();
    append_raw(image_.next(), directory_);
    return image_.finish();
  }

 private:
  void read_path(const SymbolId*& symbols, size_t length) {
    path_.clear();
    for (const SymbolId* end = symbols + length; symbols < end; ++symbols) {
      path_.push_back(ids_[*symbols & ~kNonterminalBit] | (*symbols & kNonterminalBit));
    }
  }

  void append_symbols(TextBuffer& out, const SymbolId*& symbols, size_t count) const {
    append_varint(out, count);
    for (size_t i = 0; i < count; ++i) append_varint(out, ids_[*symbols++]);
  }

  void end_run() {
    run_.bytes = image_.offset() - run_.offset;
    run_.path_length = path_.size();
    if (run_.bytes > 0) append_run(pending_runs_, run_, path_);
    run_.offset = image_.offset();
  }

  void write_symbol_texts() {
    uint64_t end = image_.offset();
    for (SymbolId id = 0; id < vocabulary_.size(); ++id) image_.next() << vocabulary_[id];
    directory_.symbol_count = vocabulary_.size();
    directory_.symbol_ends = image_.offset();
    append_raw(image_.next(), end);
    for (SymbolId id = 0; id < vocabulary_.size(); ++id) {
      append_raw(image_.next(), end += vocabulary_[id].size());
    }
  }

  void write_symbol_slots() {
    size_t count = 1;
    while (count <= size_t{2} * vocabulary_.size()) count *= 2;
    std::vector<SymbolId> slots(count, RuleTable::kNoSymbol);
    for (SymbolId id = 0; id < vocabulary_.size(); ++id) {
      size_t at = stable_hash(vocabulary_[id]) & (count - 1);
      while (slots[at] != RuleTable::kNoSymbol) at = (at + 1) & (count - 1);
      slots[at] = id;
    }
    directory_.slot_count = count;
    directory_.symbol_slots = image_.offset();
    for (const SymbolId slot : slots) append_raw(image_.next(), slot);
  }

  ImageWriter image_;
  const size_t rule_limit_, sort_score_;
  Directory directory_;
  Vocabulary vocabulary_;
  std::vector<SymbolId> ids_;  // from those of the current chunk to those of the table
  Run run_{};
  std::vector<SymbolId> path_;
  TextBuffer pending_runs_;
};

}  // namespace mosescompat::compiled
