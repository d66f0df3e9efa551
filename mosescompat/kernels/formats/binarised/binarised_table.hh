// What the readers of Moses's binary tables share. These files have no checksums, so every rule
// is checked as it is read.
#pragma once

#include <atomic>
#include <cmath>
#include <mutex>
#include <shared_mutex>
#include <string_view>
#include <vector>

#include "common/hash.hh"
#include "common/vocabulary.hh"
#include "formats/byte_reader.hh"
#include "formats/link_check.hh"
#include "formats/rule_table.hh"

namespace mosescompat::binarised {

// Numbers symbols as they are met, since the files have no list of all of them.
class BinarisedTable : public RuleTable {
 public:
  size_t score_count() const final { return score_count_; }
  bool is_hierarchical() const override { return false; }
  bool has_gaps() const final { return false; }

  SymbolId find_symbol(std::string_view text) const final {
    {
      const std::shared_lock lock(mutex_);
      if (const SymbolId known = symbols_.find(text); known != Vocabulary::kAbsent) return known;
    }
    const std::unique_lock lock(mutex_);
    remembered_bytes_ += text.size() + kBytesOfSymbol;
    return symbols_.intern(text);
  }

  // Grows with every new word of the input too, since searches keep the ids.
  size_t remembered_bytes() const { return remembered_bytes_; }

  std::string_view symbol_text(SymbolId symbol) const final {
    const std::shared_lock lock(mutex_);
    return symbols_[symbol];
  }

  void nonterminal_branches(Node, std::vector<Branch>& branches) const override {
    branches.clear();
  }

 protected:
  explicit BinarisedTable(size_t score_count) : score_count_(score_count) {}

  // A table that is hashed by whole phrases cannot tell whether a phrase goes on. Its nodes only
  // tell paths apart, and know their length.
  static constexpr size_t kLongestPath = 0xfe;
  static size_t path_length(Node node) { return node & 0xff; }
  static Node hashed_step(Node node, SymbolId symbol, size_t longest = kLongestPath) {
    if (symbol == kNoSymbol || path_length(node) >= std::min(longest, kLongestPath)) return kNoNode;
    return (mix(mix(0, node), symbol) & ~Node{0xff}) | (path_length(node) + 1);
  }

  [[noreturn]] static void refuse_without_path(std::string_view file) {
    throw BadInput(std::string(file) + ": this phrase table serves only phrase-based search");
  }

 private:
  static constexpr size_t kBytesOfSymbol = 48;  // beside its text

  const size_t score_count_;
  mutable std::atomic<size_t> remembered_bytes_ = 0;
  mutable std::shared_mutex mutex_;
  mutable Vocabulary symbols_;
};

// Where the non-terminals of a source side are, as a short hash. A grammar keeps it in each Node,
// so that damage cannot give the search a rule with other children than it has matched.
constexpr unsigned kPatternBits = 20;

inline uint32_t extend_pattern(uint32_t pattern, bool nonterminal) {
  return mix(pattern, nonterminal ? 1 << kPatternBits : 0) >> (64 - kPatternBits);
}

// Collects the pieces of a rule. Reuse one object to save allocations.
class RuleDraft {
 public:
  void start() {
    source_kinds_.clear();
    target_kinds_.clear();
    target_.clear();
    links_.clear();
  }

  void add_source(bool nonterminal) { source_kinds_.push_back(kind(nonterminal)); }

  void add_target(SymbolId symbol, bool nonterminal) {
    target_.push_back(symbol);
    target_kinds_.push_back(kind(nonterminal));
  }

  void add_left_hand_label(SymbolId label) { target_.push_back(label); }

  void add_link(uint64_t source, uint64_t target) {
    const auto clamp = [](uint64_t at) -> uint16_t { return std::min<uint64_t>(at, UINT16_MAX); };
    links_.push_back({clamp(source), clamp(target)});
  }

  size_t target_length() const { return target_kinds_.size(); }

  uint32_t source_pattern() const {
    uint32_t pattern = 0;
    for (const auto each : source_kinds_) pattern = extend_pattern(pattern, is_bracketed(each));
    return pattern;
  }

  // Nothing, unless the pieces make a rule of one block that a search can use.
  std::optional<TableRule> finish(Span<const float> scores, Arena& scratch) {
    try {
      check_.normalise(links_, source_kinds_, target_kinds_);
    } catch (const BadInput&) {
      return std::nullopt;
    }
    const auto is_finite = [](float score) { return std::isfinite(score); };
    if (check_.has_several_blocks() || !std::all_of(scores.begin(), scores.end(), is_finite)) {
      return std::nullopt;
    }
    return TableRule{scratch.copy(target_), {}, scratch.copy(links_), scores.data(), {}, {}};
  }

 private:
  static std::string_view kind(bool nonterminal) { return nonterminal ? "[X][X]" : "word"; }

  std::vector<std::string_view> source_kinds_, target_kinds_;
  std::vector<SymbolId> target_;
  std::vector<Link> links_;
  LinkCheck check_;
};

// Calls visit(line) for each line of a list that a binariser wrote.
template <class Visit>
void for_each_entry(ByteReader list, Visit&& visit) {
  list.require(list.done() || list.rest().back() == '\n');
  try {
    for_each_line(list.rest(), visit);
  } catch (const BadInput&) {
    throw_damaged(list.file());
  }
}

// The words of a list of `word number` lines, by their numbers, which count from 1.
class NumberedWords {
 public:
  explicit NumberedWords(ByteReader list)
      : list_(list), words_(1 + std::count(list.rest().begin(), list.rest().end(), '\n')) {
    for_each_entry(list, [&](std::string_view line) {
      const std::string_view word = pop_token(line);
      const uint32_t number = parse_index(trim(line));
      list.require(number > 0 && number < words_.size() && words_[number].empty());
      words_[number] = word;
    });
  }

  size_t end() const { return words_.size(); }

  std::string_view operator[](uint64_t number) const {
    list_.require(number > 0 && number < words_.size());
    return words_[number];
  }

 private:
  ByteReader list_;
  std::vector<std::string_view> words_;
};

}  // namespace mosescompat::binarised
