// The cost of jumps in the input: between phrases, and between the blocks of one phrase.
#pragma once

#include <algorithm>
#include <tuple>
#include <vector>

#include "decoding/hypergraph.hh"

namespace mosescompat {

// With `early`, a jump also pays at once for the jump back that it commits to (Moore and Quirk
// 2007). A finished translation costs the same either way, but for its last jump to the end.
inline uint32_t distortion_cost(const Input& input, bool early, uint32_t first_gap,
                                uint32_t previous_end, const Site& site) {
  if (!early) return input.distance(previous_end, site.entry);
  const Range next = site.blocks[0];
  if (next.begin == first_gap) return 0;
  if (next.end < previous_end) return 2 * next.size();
  return 2 * (next.end - std::max(first_gap, previous_end));
}

// A walk over ranges of text: where it begins and ends, and how far it jumps in between.
struct Tour {
  uint32_t entry, exit, distance = 0;

  explicit Tour(Range first) : entry(first.begin), exit(first.end) {}

  void visit(Range next) {
    distance += std::max(exit, next.begin) - std::min(exit, next.begin);
    exit = next.end;
  }

  bool operator<(const Tour& other) const {
    return std::tie(entry, exit, distance) < std::tie(other.entry, other.exit, other.distance);
  }
};

// Over a phrase's source blocks, by their first linked target word (Galley and Manning 2010).
inline Tour tour_in_target_order(const Rule& rule, Span<const Range> blocks) {
  std::vector<std::pair<uint32_t, size_t>> order;
  for (size_t block = 0; block < blocks.size(); ++block) {
    uint32_t first = UINT32_MAX;
    for (const Link& link : rule.links) {
      if (link.source >= rule.source.begin_of(block) &&
          link.source < rule.source.blocks[block].end) {
        first = std::min<uint32_t>(first, link.target);
      }
    }
    order.emplace_back(first, block);
  }
  std::sort(order.begin(), order.end());
  Tour tour(blocks[order[0].second]);
  for (size_t i = 1; i < order.size(); ++i) tour.visit(blocks[order[i].second]);
  return tour;
}

}  // namespace mosescompat
