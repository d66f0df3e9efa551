// What a quick first pass over the chart found, and so where a second pass should spend its pops.
#pragma once

#include <deque>
#include <vector>

#include "decoding/cube_pruning.hh"

namespace mosescompat {

// A hypergraph one level coarser than the search's. A node is a cell's items of one category, and
// an edge is a cube. The second pass takes its cubes from here, and so matches no rule again.
class Sketch {
 public:
  struct Refill {
    uint32_t node, pop_limit;
  };

  void clear();

  // Returns a copy that lasts until clear(), whose tag is the edge's number.
  const Cube& add_edge(const Cube& cube);
  // Tells an edge of a hypothesis that was made from it.
  void observe(const Cube& cube, const Hypothesis& made) {
    Edge& edge = edges_[cube.tag];
    if (made.score <= edge.best_score) return;
    edge.best_score = made.score;
    edge.best_estimate = made.rule->estimate;
  }
  // The cells of the edges' children have been added before.
  void add_cell(Span<const uint32_t> edges, Span<const HypothesisList> lists);

  // The nodes that have any of `items`.
  std::vector<uint32_t> nodes_of(HypothesisList items) const;
  // The nodes on the best derivations of `goals`, children first. The better a node's best
  // derivation, the more of `most_pops` it gets. Those that would get below `least_pops` are left
  // out.
  std::vector<Refill> plan(Span<const uint32_t> goals, uint32_t words, uint32_t least_pops,
                           uint32_t most_pops) const;
  // The most promising cubes of a node, over its children's latest items. Valid until the next
  // call.
  Span<const Cube> cubes(Refill refill);

  HypothesisList& items(uint32_t node) { return nodes_[node].items; }

 private:
  static constexpr uint32_t kNoNode = UINT32_MAX;

  struct Edge {
    Cube cube;                                          // over the first pass's items
    float best_score = kImpossible, best_estimate = 0;  // the latter of that hypothesis's rule
  };
  struct Node {
    Span<const uint32_t> edges;  // of its cell
    HypothesisList items;
  };

  template <class Visit>
  void for_each_edge(const Node& node, Visit&& visit) const;
  uint32_t node_of(HypothesisList list) const { return by_best_item_[list[0]->id]; }

  std::deque<Edge> edges_;
  std::vector<Node> nodes_;
  std::vector<uint32_t> by_best_item_;  // the node, by the id of its best item in the first pass
  Arena arena_;
  std::vector<Cube> cubes_;
};

}  // namespace mosescompat
