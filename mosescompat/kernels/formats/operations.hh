// A translation as a sequence of operations (Durrani et al. 2011), spelled as in Moses. Training
// and decoding must agree on it to the letter: see formats/operations.md.
#pragma once

#include <algorithm>
#include <numeric>
#include <string>
#include <vector>

#include "common/range.hh"
#include "formats/rule_syntax.hh"

namespace mosescompat {

constexpr std::string_view kCopyOperation = "_TRANS_SLF_";
constexpr std::string_view kGapOperation = "_INS_GAP_", kForwardOperation = "_JMP_FWD_";
constexpr std::string_view kBackOperation = "_JMP_BCK_";  // followed by a number of gaps

// An operation that writes or covers words. These do not depend on where a phrase is used.
struct LexicalOperation {
  enum Kind : uint8_t { kTranslate, kContinue, kSourceOnly, kTargetOnly };

  Kind kind;
  uint32_t source;  // the position that it covers, unless it is kTargetOnly
  std::string text;
};

// A cept is a connected set of links. Cepts and unlinked target words come in target order, and an
// unlinked source word follows its left neighbour. `is_copy(source)` is asked about each cept.
template <class IsCopy>
std::vector<LexicalOperation> lexical_operations(Span<const std::string_view> source,
                                                 Span<const std::string_view> target,
                                                 Span<const Link> links, IsCopy is_copy) {
  // Source positions, then target positions. Each cept is a cycle, in that order.
  std::vector<uint32_t> cept(source.size() + target.size()), next(cept.size());
  std::iota(cept.begin(), cept.end(), 0);
  const auto first = [&](uint32_t at) {
    while (cept[at] != at) at = cept[at] = cept[cept[at]];
    return at;
  };
  for (const Link link : links) {
    const uint32_t a = first(link.source), b = first(source.size() + link.target);
    cept[std::max(a, b)] = std::min(a, b);
  }
  std::iota(next.begin(), next.end(), 0);
  for (uint32_t at = cept.size(); at-- > 0;) {
    if (first(at) != at) next[at] = std::exchange(next[first(at)], at);
  }

  std::vector<LexicalOperation> operations;
  const auto add_unlinked_from = [&](uint32_t at) {
    for (; at < source.size() && next[at] == at; ++at) {
      operations.push_back({LexicalOperation::kSourceOnly, at, "_INS_" + std::string(source[at])});
    }
  };
  add_unlinked_from(0);
  std::vector<bool> written(source.size());
  for (uint32_t j = 0; j < target.size(); ++j) {
    const uint32_t start = first(source.size() + j);
    if (start >= source.size()) {
      operations.push_back({LexicalOperation::kTargetOnly, 0, "_DEL_" + std::string(target[j])});
      continue;
    }
    if (written[start]) continue;
    written[start] = true;

    std::string from(source[start]), to;
    for (uint32_t at = next[start]; at != start; at = next[at]) {
      std::string& side = at < source.size() ? from : to;
      if (!side.empty()) side += "^_^";
      side += at < source.size() ? source[at] : target[at - source.size()];
    }
    operations.push_back(
        {LexicalOperation::kTranslate, start,
         is_copy(from) ? std::string(kCopyOperation) : "_TRANS_" + to + "_TO_" + from});
    add_unlinked_from(start + 1);
    for (uint32_t at = next[start]; at < source.size(); at = next[at]) {
      operations.push_back({LexicalOperation::kContinue, at, "_CONT_CEPT_"});
      add_unlinked_from(at + 1);
    }
  }
  return operations;
}

// Walks over the source, and says which reordering operations each step takes. All that it knows
// follows from the words covered and the last of them.
class SourceCursor {
 public:
  // The operations in their order.
  struct Jump {
    bool leaves_gap = false;
    bool forward = false;  // to the frontier
    uint32_t back = 0;     // to this gap, counted from the right and from 1
    bool skips = false;    // a gap before the goal
  };

  // The gaps are added next, from left to right.
  void reset(uint32_t position, uint32_t frontier) {
    position_ = position;
    frontier_ = frontier;
    gaps_.clear();
  }
  void add_gap(Range gap) { gaps_.push_back(gap); }

  uint32_t position() const { return position_; }
  uint32_t first_uncovered() const { return gaps_.empty() ? frontier_ : gaps_[0].begin; }
  // Not the one that the cursor is filling.
  uint32_t open_gaps() const { return gaps_.size() - is_in_gap(); }

  // `goal` must be uncovered.
  Jump cover(uint32_t goal) {
    const auto gap =
        std::find_if(gaps_.begin(), gaps_.end(), [&](Range g) { return goal < g.end; });
    const Range skipped{gap == gaps_.end() ? frontier_ : gap->begin, goal};
    Jump jump;
    if (goal != position_) {
      jump = {is_in_gap(), position_ < std::min(goal, frontier_),
              static_cast<uint32_t>(gaps_.end() - gap), skipped.size() > 0};
    }

    auto after = gap;
    if (gap == gaps_.end()) {
      frontier_ = goal + 1;
    } else if ((gap->begin = goal + 1) == gap->end) {
      after = gaps_.erase(gap);
    }
    if (skipped.size() > 0) gaps_.insert(after, skipped);
    position_ = goal + 1;
    return jump;
  }

 private:
  bool is_in_gap() const {
    return std::any_of(gaps_.begin(), gaps_.end(), [&](Range g) { return g.begin == position_; });
  }

  uint32_t position_ = 0;    // one past the word covered last
  uint32_t frontier_ = 0;    // one past the rightmost covered word
  std::vector<Range> gaps_;  // what is uncovered before the frontier
};

}  // namespace mosescompat
