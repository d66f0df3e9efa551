// The grammar of one sentence: rules with their words bound to positions (Kaeshammer 2015).
#pragma once

#include <array>
#include <vector>

#include "decoding/grammar.hh"

namespace mosescompat {

// The begin and end of one or two source blocks.
struct Extent {
  static constexpr uint32_t kFree = UINT32_MAX;  // not yet bound, or no such block

  std::array<uint32_t, 4> ends = {kFree, kFree, kFree, kFree};
  uint32_t fan_out = 1;

  uint32_t size() const { return ends[1] - ends[0] + (fan_out == 2 ? ends[3] - ends[2] : 0); }
};

// Rules whose words stand at given positions. A *border* is a position before, between or after
// the symbols of a block; those that touch no word are free until children are bound to them.
struct Pattern {
  struct Child {
    StringId category;
    uint32_t fan_out;
    std::array<uint32_t, 2> borders;  // the border before each of its blocks
  };

  RuleList rules;
  Span<const uint32_t> borders;
  Span<const Child> children;
  uint32_t max_span;
};

class PatternFinder {
 public:
  PatternFinder(const DecodingPath& path, Workspace& workspace);

  // They live in the sentence's arena.
  void find(const Input& input, std::vector<Pattern>& patterns);

 private:
  // `position` is the earliest where the next symbol can begin, and the only one if `is_exact`.
  void explore(Grammar::Node& node, uint32_t position, bool is_exact, bool has_gap);
  void add(RuleList rules);
  Span<const Pattern::Child> children_of(const Rule& rule);

  Workspace& workspace_;
  Grammar grammar_;
  uint32_t max_span_;
  std::vector<Grammar::Word> words_;
  std::vector<uint32_t> borders_;
  std::vector<Pattern>* found_ = nullptr;
};

}  // namespace mosescompat
