#include "decoding/bottom_up/sketch.hh"

#include <algorithm>
#include <functional>
#include <queue>

namespace mosescompat {

void Sketch::clear() {
  edges_.clear();
  nodes_.clear();
  by_best_item_.clear();
  arena_.reset();
}

const Cube& Sketch::add_edge(const Cube& cube) {
  const uint32_t number = edges_.size();
  edges_.push_back({{cube.site, cube.rules, arena_.copy(cube.children), number}});
  return edges_.back().cube;
}

void Sketch::add_cell(Span<const uint32_t> edges, Span<const HypothesisList> lists) {
  edges = arena_.copy(edges);
  for (const HypothesisList& items : lists) {
    by_best_item_.resize(items[0]->id + 1, kNoNode);
    by_best_item_.back() = nodes_.size();
    nodes_.push_back({edges, items});
  }
}

std::vector<uint32_t> Sketch::nodes_of(HypothesisList items) const {
  std::vector<uint32_t> nodes;
  for (const Hypothesis* item : items) {
    if (item->id < by_best_item_.size() && by_best_item_[item->id] != kNoNode) {
      nodes.push_back(by_best_item_[item->id]);
    }
  }
  return nodes;
}

// Calls visit(edge, score) for those that have a rule of the node's category. The score is the best
// that the edge was seen to make, less what that rule's estimate lacks.
template <class Visit>
void Sketch::for_each_edge(const Node& node, Visit&& visit) const {
  const StringId category = node.items[0]->rule->category;
  for (const uint32_t number : node.edges) {
    const Edge& edge = edges_[number];
    for (const Rule* rule : edge.cube.rules) {
      if (rule->category != category) continue;
      visit(edge, edge.best_score + std::min(0.0f, rule->estimate - edge.best_estimate));
      break;
    }
  }
}

// A node's lead is the score of the best derivation through it. No child leads its best parent, so
// Dijkstra's algorithm meets the nodes best first, and never looks at the hopeless majority.
std::vector<Sketch::Refill> Sketch::plan(Span<const uint32_t> goals, uint32_t words,
                                         uint32_t least_pops, uint32_t most_pops) const {
  // So many nodes for each word get over half the limit. The pops of all are then linear in the
  // words.
  constexpr double kFavouredNodes = 2;
  std::vector<float> leads(nodes_.size(), kImpossible);
  std::priority_queue<std::pair<float, uint32_t>> agenda;
  const auto reach = [&](uint32_t node, float lead) {
    if (lead > leads[node]) agenda.emplace(leads[node] = lead, node);
  };
  for (const uint32_t goal : goals) reach(goal, nodes_[goal].items[0]->score);

  std::vector<Refill> refills;
  while (!agenda.empty()) {
    const float lead = agenda.top().first;
    const uint32_t node = agenda.top().second;
    agenda.pop();
    if (lead < leads[node]) continue;
    const double place = refills.size() / (kFavouredNodes * words);
    const uint32_t pops = most_pops / (1 + place * place);
    if (pops < least_pops) break;
    refills.push_back({node, pops});
    const float best = nodes_[node].items[0]->score;
    for_each_edge(nodes_[node], [&](const Edge& edge, float score) {
      for (const HypothesisList& child : edge.cube.children) {
        reach(node_of(child), lead + std::min(0.0f, score - best));
      }
    });
  }
  std::sort(refills.begin(), refills.end(), [](Refill a, Refill b) { return a.node < b.node; });
  return refills;
}

Span<const Cube> Sketch::cubes(Refill refill) {
  const Node& node = nodes_[refill.node];
  std::vector<std::pair<float, uint32_t>> losses;
  for_each_edge(node,
                [&](const Edge& edge, float score) { losses.emplace_back(-score, edge.cube.tag); });
  std::sort(losses.begin(), losses.end());
  losses.resize(std::min<size_t>(losses.size(), refill.pop_limit));

  const auto fits = [&](const Rule* rule) {
    return rule->category == node.items[0]->rule->category;
  };
  cubes_.clear();
  for (const auto& [loss, number] : losses) {
    Cube& cube = cubes_.emplace_back(edges_[number].cube);
    if (!std::all_of(cube.rules.begin(), cube.rules.end(), fits)) {
      const Span<const Rule*> rules = arena_.copy(cube.rules);
      cube.rules = rules.subspan(
          0, std::remove_if(rules.begin(), rules.end(), std::not_fn(fits)) - rules.begin());
    }
    const Span<HypothesisList> children = arena_.copy(cube.children);
    for (HypothesisList& child : children) child = nodes_[node_of(child)].items;
    cube.children = children;
  }
  return cubes_;
}

}  // namespace mosescompat
