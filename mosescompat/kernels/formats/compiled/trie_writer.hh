// Writes the trie from sorted runs, children first. It holds only the nodes on the current path.
#pragma once

#include <algorithm>
#include <vector>

#include "common/fixed_ties.hh"
#include "formats/compiled/image.hh"
#include "formats/compiled/parser.hh"
#include "formats/compiled/runs.hh"

namespace mosescompat::compiled {

class TrieWriter {
 public:
  // With a `rule_limit`, a source side keeps so many rules, those with the highest score.
  TrieWriter(ImageWriter& image, size_t rule_limit) : image_(image), rule_limit_(rule_limit) {}

  void add(const PackedRun& run) {
    const size_t length = run.length();
    size_t shared = 0;
    while (shared < depth_ && shared < length && open_[shared + 1].symbol == run[shared]) ++shared;
    close_down_to(shared);
    if (open_.size() <= length) open_.resize(length + 1);
    for (; depth_ < length; ++depth_) open_[depth_ + 1].symbol = run[depth_];
    open_[depth_].runs.push_back(run.run());
  }

  // Gives the offset of the root.
  uint64_t finish() {
    close_down_to(0);
    return write(open_[0]);
  }

  uint64_t rules_dropped() const { return rules_dropped_; }
  uint64_t non_gnf_dropped() const { return non_gnf_dropped_; }

 private:
  struct OpenNode {
    SymbolId symbol;
    std::vector<RuleTable::Branch> branches;
    std::vector<Run> runs;
  };

  void close_down_to(size_t depth) {
    for (; depth_ > depth; --depth_) {
      open_[depth_ - 1].branches.push_back({open_[depth_].symbol, write(open_[depth_])});
    }
  }

  uint64_t write(OpenNode& node) {
    if (rule_limit_ > 0 && node.runs.size() > rule_limit_) keep_best(node.runs);
    join_neighbours(node.runs);
    const auto is_word = [](const auto& branch) { return branch.symbol < kNonterminalBit; };
    const uint32_t words = std::count_if(node.branches.begin(), node.branches.end(), is_word);

    const uint64_t offset = image_.offset();
    TextBuffer& out = image_.next();
    append_raw<uint32_t>(out, words);
    append_raw<uint32_t>(out, node.branches.size() - words);
    append_raw<uint32_t>(out, node.runs.size());
    for (const auto& branch : node.branches) append_raw(out, branch.symbol & ~kNonterminalBit);
    for (const auto& branch : node.branches) append_raw(out, branch.node);
    for (const Run& run : node.runs) {
      append_raw(out, run.offset);
      append_raw(out, run.bytes);
    }
    node.branches.clear();
    node.runs.clear();
    return offset;
  }

  void keep_best(std::vector<Run>& rules) {
    const auto by_label = [](auto& a, auto& b) { return a.source_label < b.source_label; };
    std::stable_sort(rules.begin(), rules.end(), by_label);
    std::vector<Run> kept;
    for (auto begin = rules.begin(), end = begin; begin != rules.end(); begin = end) {
      end = std::upper_bound(begin, rules.end(), *begin, by_label);
      // The unstable sort of CreateOnDiskPt, so that a tie at the limit falls the same way.
      fixed_ties::sort(begin, end, [](auto& a, auto& b) { return a.score > b.score; });
      const auto cut = begin + std::min<size_t>(end - begin, rule_limit_);
      kept.insert(kept.end(), begin, cut);
      non_gnf_dropped_ += std::count_if(cut, end, [](const Run& rule) { return !rule.is_gnf; });
    }
    std::sort(kept.begin(), kept.end(), [](auto& a, auto& b) { return a.offset < b.offset; });
    rules_dropped_ += rules.size() - kept.size();
    rules.swap(kept);
  }

  static void join_neighbours(std::vector<Run>& runs) {
    size_t count = 0;
    for (const Run& run : runs) {
      Run* last = count > 0 ? &runs[count - 1] : nullptr;
      if (last && last->offset + last->bytes == run.offset &&
          run.bytes <= UINT32_MAX - last->bytes) {
        last->bytes += run.bytes;
      } else {
        runs[count++] = run;
      }
    }
    runs.resize(count);
  }

  ImageWriter& image_;
  const size_t rule_limit_;
  std::vector<OpenNode> open_ = std::vector<OpenNode>(1);  // the root, then one for each symbol
  size_t depth_ = 0;
  uint64_t rules_dropped_ = 0, non_gnf_dropped_ = 0;
};

}  // namespace mosescompat::compiled
