// The scored rules of one pattern.
#pragma once

#include <array>
#include <vector>

#include "formats/rule_table.hh"

namespace mosescompat::on_demand {

// A source side without its words: two bits for each run of words, slot or gap, of 16 at most.
struct Shape {
  enum Piece : uint32_t { kNothing, kRun, kSlot, kGap };

  uint32_t bits = 0;

  Shape then(Piece piece) const { return {bits << 2 | piece}; }
  Piece last() const { return Piece(bits & 3); }
  int count(Piece piece) const {
    int found = 0;
    for (uint32_t rest = bits; rest != 0; rest >>= 2) found += (rest & 3) == piece;
    return found;
  }
};

constexpr size_t kScoreCount = 4;

// By direction (backward, forward) and class (monotone, swap, discontinuous).
using OrientationCounts = std::array<std::array<uint32_t, 3>, 2>;

struct RuleSet {
  struct Entry {
    std::array<float, kScoreCount> scores;  // logarithms
    float count, target_total;
    uint32_t target_end, links_end;  // its part of each array follows that of the entry before
  };

  // The entries of one source side, up to `end`.
  struct Group {
    Shape shape;
    uint32_t end;
    float total;
  };

  std::vector<Group> groups;
  std::vector<Entry> entries;
  std::vector<SymbolId> targets;
  std::vector<Link> links;
  std::vector<OrientationCounts> orientations;  // for each entry, if they are wanted

  // Calls visit(group, index, target, links) for each entry of that shape.
  template <class Visit>
  void for_each(Shape shape, Visit&& visit) const {
    uint32_t at = 0;
    for (const Group& group : groups) {
      for (; at < group.end && group.shape.bits == shape.bits; ++at) {
        const Entry &entry = entries[at], before = at ? entries[at - 1] : Entry{};
        visit(
            group, at,
            Span<const SymbolId>(targets).subspan(before.target_end,
                                                  entry.target_end - before.target_end),
            Span<const Link>(links).subspan(before.links_end, entry.links_end - before.links_end));
      }
      at = group.end;
    }
  }

  size_t bytes() const {
    const auto of = [](const auto& array) { return array.capacity() * sizeof array[0]; };
    return sizeof *this + of(groups) + of(entries) + of(targets) + of(links) + of(orientations);
  }
};

}  // namespace mosescompat::on_demand
