// What the lines of an extract file add up to for one rule.
#pragma once

#include <algorithm>
#include <map>
#include <string_view>
#include <utility>
#include <vector>

#include "formats/rule_syntax.hh"

namespace mosescompat::scoring {

// Sorted by target position, then by source position.
using Alignment = std::vector<Link>;

inline uint64_t by_target(const Link& link) {
  return uint64_t{link.target} << 32 | uint64_t{link.source} << 16 | link.block;
}

// By key(link). Rules have few links, and std::sort would call memmove to shift each of them.
template <class Key>
void sort_links(Alignment& links, Key&& key) {
  constexpr size_t kFew = 16;
  if (links.size() > kFew) {
    std::sort(links.begin(), links.end(), [&](Link a, Link b) { return key(a) < key(b); });
    return;
  }
  for (size_t next = 1; next < links.size(); ++next) {
    const Link link = links[next];
    size_t at = next;
    for (; at > 0 && key(link) < key(links[at - 1]); --at) links[at] = links[at - 1];
    links[at] = link;
  }
}

inline void sort_by_target(Alignment& links) {
  sort_links(links, [](Link link) { return by_target(link); });
}

inline bool same_link(const Link& a, const Link& b) { return by_target(a) == by_target(b); }

inline bool same_alignment(const Alignment& a, const Alignment& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), same_link);
}

// Moses's order for ties: it compares the sets of source positions, target position by position.
inline bool alignment_less(const Alignment& a, const Alignment& b) {
  return std::lexicographical_compare(
      a.begin(), a.end(), b.begin(), b.end(), [](const Link& x, const Link& y) {
        return x.target != y.target ? x.target > y.target : x.source < y.source;
      });
}

// Finds a rule's most frequent alignment. Like Moses, it counts runs of neighbouring lines.
class AlignmentVote {
 public:
  void reset() { run_count_ = best_count_ = kNone; }

  void add(const Alignment& alignment, float count) {
    if (run_count_ != kNone && same_alignment(alignment, run_)) {
      run_count_ += count;
      return;
    }
    if (run_leads()) {
      best_.swap(run_);
      best_count_ = run_count_;
    }
    run_ = alignment;
    run_count_ = count;
  }

  const Alignment& winner() const { return run_leads() ? run_ : best_; }

 private:
  static constexpr float kNone = -1;

  bool run_leads() const {
    return run_count_ > best_count_ || (run_count_ == best_count_ && alignment_less(best_, run_));
  }

  Alignment run_, best_;
  float run_count_ = kNone, best_count_ = kNone;
};

// Counts by the value of a property, or by the name of a domain.
using Tally = std::map<std::string_view, float>;

// Sums are single precision and in file order, so that they round as in Moses.
struct RuleCounts {
  Alignment children;  // the links of non-terminals: they tell rules with equal sides apart
  float count = 0, pcfg_sum = 0;
  AlignmentVote alignments;
  std::vector<Tally> properties, domains;  // one for each that the settings name

  // Keeps its memory for the next rule.
  void reset() {
    count = pcfg_sum = 0;
    alignments.reset();
    for (Tally& tally : properties) tally.clear();
    for (Tally& tally : domains) tally.clear();
  }
};

// The rules with one pair of sides, in order of first sight. Keeps their memory for the next pair.
class PairRules {
 public:
  // The rule whose non-terminals are linked so, which is added if it is new.
  RuleCounts& with(const Alignment& children) {
    for (RuleCounts& rule : *this) {
      if (same_alignment(rule.children, children)) return rule;
    }
    if (size_ == rules_.size()) rules_.emplace_back();
    RuleCounts& rule = rules_[size_++];
    rule.reset();
    rule.children = children;
    return rule;
  }

  RuleCounts* begin() { return rules_.data(); }
  RuleCounts* end() { return begin() + size_; }
  size_t size() const { return size_; }
  void end_at(const RuleCounts* end) { size_ = end - begin(); }
  void clear() { size_ = 0; }

 private:
  std::vector<RuleCounts> rules_;
  size_t size_ = 0;
};

}  // namespace mosescompat::scoring
