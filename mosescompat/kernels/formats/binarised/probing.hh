// The folder that Moses's CreateProbingPT writes, version 15.
#pragma once

#include <charconv>
#include <string>
#include <vector>

#include "common/murmur.hh"
#include "formats/binarised/binarised_table.hh"
#include "formats/reordering_scores.hh"
#include "formats/table_line.hh"

namespace mosescompat::binarised {

// A source side's key is the sum of its symbols' hashes, each shifted by its position. A grammar
// holds every prefix of its source sides, and its Node is a bucket, a pattern and a length.
class ProbingTable final : public BinarisedTable {
 public:
  struct Files {
    ByteReader buckets, rules, source_words, target_words, alignments;
  };
  struct Layout {
    size_t score_count, reordering_score_count;
    bool holds_logarithms;
    size_t target_factors;  // the files do not say how many factors make a word
  };

  ProbingTable(const Files& files, const Layout& layout)
      : BinarisedTable(layout.score_count),
        files_(files),
        layout_(layout),
        target_words_(files.target_words) {
    index_alignments();
    check_end();
    is_hierarchical_ = first_target_ends_in_label();
    if (is_hierarchical_) list_source_symbols();
  }

  bool is_hierarchical() const override { return is_hierarchical_; }
  Node root() const override { return 0; }

  Node step(Node node, SymbolId symbol) const override {
    if (!is_hierarchical_ || symbol == kNoSymbol) return hashed_step(node, symbol);
    const std::string_view word = symbol_text(symbol);
    return is_bracketed(word) ? kNoNode : follow(node, word_hash(word), false);
  }

  // Only a grammar holds all prefixes, so that its keys can be spelt out by trying every word.
  bool is_listable() const override { return is_hierarchical_; }

  void word_branches(Node node, std::vector<Branch>& branches) const override {
    branches.clear();
    for (const auto& [word, hash] : source_words_) {
      if (const Node next = follow(node, hash, false); next != kNoNode) {
        branches.push_back({find_symbol(word), next});
      }
    }
  }

  void nonterminal_branches(Node node, std::vector<Branch>& branches) const override {
    branches.clear();
    for (const auto& [symbol, hash] : nonterminals_) {
      if (const Node next = follow(node, hash, true); next != kNoNode) {
        branches.push_back({symbol, next});
      }
    }
  }

  void rules(Node node, std::vector<TableRule>& rules, Arena& scratch) const override {
    if (!is_hierarchical_) refuse_without_path(files_.buckets.file());
    rules.clear();
    if (node != root()) read_rules(bucket_of(node), node, rules, scratch);
  }

  void phrase_rules(Node node, Span<const SymbolId> path, std::vector<TableRule>& found,
                    Arena& scratch) const override {
    if (is_hierarchical_) return rules(node, found, scratch);
    found.clear();
    uint64_t key = 0;
    for (size_t i = 0; i < path.size(); ++i) key += word_hash(symbol_text(path[i])) << i % 64;
    if (const auto bucket = find(key)) read_rules(*bucket, node, found, scratch);
  }

 private:
  struct Bucket {
    uint64_t key, rules;
  };
  struct RuleHead {
    uint32_t word_alignment, nonterminal_alignment;
    uint16_t factor_count, unused[3];
  };
  static constexpr uint64_t kNoRules = UINT64_MAX;
  static constexpr unsigned kLengthBits = 8;

  static uint64_t bucket_of(Node node) { return node >> (kPatternBits + kLengthBits); }
  static uint32_t pattern_of(Node node) { return node >> kLengthBits & ((1 << kPatternBits) - 1); }

  static uint64_t word_hash(std::string_view word) {
    uint64_t sum = 0;
    for (size_t begin = 0, end; begin <= word.size(); begin = end + 1) {
      end = std::min(word.find('|', begin), word.size());
      sum += murmur_hash(word.substr(begin, end - begin));
    }
    return sum;
  }

  std::optional<uint64_t> find(uint64_t key) const {
    const uint64_t count = files_.buckets.count<Bucket>();
    for (uint64_t probes = 0; probes < count; ++probes) {
      const uint64_t at = (key % count + probes) % count;
      const uint64_t stored = files_.buckets.at<Bucket>(at).key;
      if (stored == 0) break;
      if (stored == key) return at;
    }
    return std::nullopt;
  }

  Node follow(Node node, uint64_t hash, bool nonterminal) const {
    const size_t length = path_length(node);
    if (length >= 64) return kNoNode;
    const uint64_t key = length == 0 ? 0 : files_.buckets.at<Bucket>(bucket_of(node)).key;
    const auto bucket = find(key + (hash << length));
    if (!bucket) return kNoNode;
    const uint32_t pattern = extend_pattern(pattern_of(node), nonterminal);
    return (*bucket << kPatternBits | pattern) << kLengthBits | (length + 1);
  }

  void index_alignments() {
    const std::string_view list = files_.alignments.rest();
    alignments_.resize(std::count(list.begin(), list.end(), '\n'));
    for_each_entry(files_.alignments, [&](std::string_view line) {
      const uint32_t number = parse_index(pop_token(line));
      files_.alignments.require(number < alignments_.size());
      const size_t begin = links_.size();
      for (auto source = pop_token(line); !source.empty(); source = pop_token(line)) {
        links_.emplace_back(parse_index(source), parse_index(pop_token(line)));
      }
      alignments_[number] = {begin, links_.size() - begin};
    });
  }

  Span<const std::pair<uint32_t, uint32_t>> alignment(uint32_t number) const {
    files_.alignments.require(number < alignments_.size());
    return {links_.data() + alignments_[number].first, alignments_[number].second};
  }

  size_t stored_scores() const { return layout_.score_count + layout_.reordering_score_count; }

  // Nothing records the size of the file of rules. The furthest record that the first buckets point
  // to lies very near its end, and it is the last in a small table.
  void check_end() const {
    uint64_t furthest = 0;
    for (size_t i = 0; i < std::min<size_t>(files_.buckets.count<Bucket>(), 1 << 16); ++i) {
      const uint64_t offset = files_.buckets.at<Bucket>(i).rules;
      if (offset != kNoRules) furthest = std::max(furthest, offset);
    }
    ByteReader in = files_.rules.from(furthest);
    for (auto left = in.read<uint64_t>(); left > 0; --left) {
      in.take(in.read<RuleHead>().factor_count * sizeof(uint32_t) +
              stored_scores() * sizeof(float));
    }
  }

  bool first_target_ends_in_label() const {
    ByteReader in = files_.rules;
    if (in.read<uint64_t>() == 0) return false;
    const size_t count = in.read<RuleHead>().factor_count;
    in.take(stored_scores() * sizeof(float));
    return count > 0 && is_bracketed(target_words_[in.at<uint32_t>(count - 1)]);
  }

  void list_source_symbols() {
    for_each_entry(files_.source_words, [&](std::string_view line) {
      const std::string_view word = pop_token(line);
      if (is_bracketed(word)) {
        split_labels(word);
        nonterminals_.emplace_back(find_symbol(word), word_hash(word));
      } else {
        source_words_.emplace_back(word, word_hash(word));
      }
    });
    source_label_ = find_symbol("[X]");  // the binariser drops the real one
  }

  void read_rules(uint64_t bucket, Node node, std::vector<TableRule>& rules, Arena& scratch) const {
    const uint64_t offset = files_.buckets.at<Bucket>(bucket).rules;
    if (offset == kNoRules) return;
    ByteReader in = files_.rules.from(offset);
    RuleDraft draft;
    for (auto left = in.read<uint64_t>(); left > 0; --left) {
      const auto head = in.read<RuleHead>();
      const Span<float> scores = in.floats(stored_scores(), scratch);
      if (!layout_.holds_logarithms) {
        for (float& score : scores) score = floored_log(score);
      }
      draft.start();
      read_target(in.part(head.factor_count * sizeof(uint32_t)), draft);
      add_source_and_links(head, path_length(node), draft);
      std::optional<TableRule> rule = draft.finish(scores, scratch);
      in.require(rule && (!is_hierarchical_ || draft.source_pattern() == pattern_of(node)));
      if (is_hierarchical_) rule->source_labels = {&source_label_, 1};
      rule->properties = reordering_property(scores, scratch);
      rules.push_back(*rule);
    }
  }

  void read_target(ByteReader in, RuleDraft& draft) const {
    std::string word;
    while (!in.done()) {
      word = target_words_[in.read<uint32_t>()];
      const bool bracketed = is_hierarchical_ && is_bracketed(word);
      if (is_hierarchical_ && in.done()) {
        in.require(bracketed);
        return draft.add_left_hand_label(find_symbol(word));
      }
      in.require(!bracketed || word.find("][") != word.npos);
      for (size_t factor = 1; factor < layout_.target_factors && !bracketed; ++factor) {
        word.append("|").append(target_words_[in.read<uint32_t>()]);
      }
      draft.add_target(find_symbol(word), bracketed);
    }
    in.require(!is_hierarchical_);
  }

  void add_source_and_links(const RuleHead& head, size_t length, RuleDraft& draft) const {
    const auto children = alignment(head.nonterminal_alignment);
    for (size_t i = 0; i < length; ++i) {
      const auto starts_here = [&](const auto& link) { return link.first == i; };
      draft.add_source(std::any_of(children.begin(), children.end(), starts_here));
    }
    for (const auto links : {alignment(head.word_alignment), children}) {
      for (const auto& [source, target] : links) draft.add_link(source, target);
    }
  }

  // The embedded reordering scores, as the property that they were read from.
  std::string_view reordering_property(Span<const float> scores, Arena& scratch) const {
    if (layout_.reordering_score_count == 0) return {};
    std::string text(kReorderingProperty);
    for (size_t i = layout_.score_count; i < scores.size(); ++i) {
      const float probability = std::exp(std::min(scores[i], 88.0f));  // finite
      char digits[32];
      text.append(digits, std::to_chars(digits, digits + sizeof digits, probability).ptr);
      text += i + 1 < scores.size() ? " " : "}}";
    }
    return scratch.copy_text(text);
  }

  const Files files_;
  const Layout layout_;
  const NumberedWords target_words_;
  std::vector<std::pair<uint32_t, uint32_t>> links_;
  std::vector<std::pair<size_t, size_t>> alignments_;  // where each starts in links_, and its size
  bool is_hierarchical_ = false;
  std::vector<std::pair<SymbolId, uint64_t>> nonterminals_;          // with their hashes
  std::vector<std::pair<std::string_view, uint64_t>> source_words_;  // likewise
  SymbolId source_label_ = kNoSymbol;
};

}  // namespace mosescompat::binarised
