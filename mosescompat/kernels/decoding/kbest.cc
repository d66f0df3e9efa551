#include "decoding/kbest.hh"

#include <algorithm>

namespace mosescompat {

KBest::KBest(const Hypergraph& graph) : vertices_(graph.size) {
  for (const Hypothesis* goal : graph.goals) add_edges(root_, *goal);
}

KBest::Vertex& KBest::vertex(const Hypothesis& best) {
  std::unique_ptr<Vertex>& slot = vertices_[best.id];
  if (!slot) add_edges(*(slot = std::make_unique<Vertex>()), best);
  return *slot;
}

void KBest::add_edges(Vertex& vertex, const Hypothesis& best) {
  for (const Hypothesis* edge = &best; edge; edge = edge->rival) {
    uint32_t* ranks = arena_.allocate<uint32_t>(edge->arity);
    std::fill_n(ranks, edge->arity, 0);
    // Rivals were compared by rank, whose rounding can hide a slightly better score.
    push(vertex, {edge, &best, std::min(edge->score, best.score), {ranks, edge->arity}});
  }
}

void KBest::push(Vertex& vertex, const Derivation& derivation) {
  vertex.heap.push_back({arena_.make(derivation), arrivals_++});
  std::push_heap(vertex.heap.begin(), vertex.heap.end());
}

// Only the last raised rank and those after it may rise, so no derivation is reached twice.
void KBest::push_successors(Vertex& into, const Derivation& derivation) {
  for (size_t i = derivation.ranks.size(); i-- > 0;) {
    Vertex& below = vertex(*derivation.edge->children()[i]);
    const uint32_t rank = derivation.ranks[i];
    if (const Derivation* worse = find(below, rank + 1)) {
      const Span<uint32_t> ranks = arena_.copy(derivation.ranks);
      ++ranks[i];
      const float loss = below.found[rank]->score - worse->score;
      push(into, {derivation.edge, derivation.best, derivation.score - loss, ranks});
    }
    if (rank > 0) break;
  }
}

const Derivation* KBest::find(Vertex& vertex, size_t rank) {
  while (vertex.found.size() <= rank) {
    if (vertex.explored < vertex.found.size()) {
      push_successors(vertex, *vertex.found[vertex.explored++]);
    }
    if (vertex.heap.empty()) return nullptr;
    vertex.found.push_back(vertex.heap.front().derivation);
    std::pop_heap(vertex.heap.begin(), vertex.heap.end());
    vertex.heap.pop_back();
  }
  return vertex.found[rank];
}

}  // namespace mosescompat
