#include "decoding/kbest.hh"

#include <algorithm>
#include <utility>

namespace mosescompat {

KBest::KBest(const Workspace& workspace, bool distinct)
    : workspace_(workspace), distinct_(distinct), vertices_(workspace.graph.size) {
  for (const Hypothesis* goal : workspace.graph.goals) add_edges(root_, *goal);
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

// Returns a hash of all blocks.
uint64_t KBest::compute_yields(Derivation& derivation) {
  constexpr uint64_t kBase = 0x9e3779b97f4a7c15ULL;
  const Hypothesis& edge = *derivation.edge;
  const bool bottom_up = workspace_.model.search.is_bottom_up();
  const size_t blocks = bottom_up ? edge.rule->target.blocks.size() : 1;
  Yield* yields = arena_.allocate<Yield>(blocks);
  uint64_t all = 0;
  for (size_t block = 0; block < blocks; ++block) {
    Yield yield;
    walk_output(
        edge, block, bottom_up,
        [&](size_t which, size_t part) { yield.append(child(derivation, which).yields[part]); },
        [&](uint32_t position) {
          const WordId word = edge.rule->target.symbols[position].id;
          uint64_t hash = 0;
          for (const uint32_t factor : workspace_.model.output_factors) {
            hash = mix(hash, workspace_.words.factor(word, factor));
          }
          yield.append({hash, kBase});
        });
    yields[block] = yield;
    all = mix(all, yield.hash);
  }
  derivation.yields = yields;
  return all;
}

const Derivation* KBest::find(Vertex& vertex, size_t rank) {
  while (vertex.found.size() <= rank) {
    if (vertex.unexplored) push_successors(vertex, *std::exchange(vertex.unexplored, nullptr));
    if (vertex.heap.empty()) return nullptr;
    Derivation* best = vertex.heap.front().derivation;
    std::pop_heap(vertex.heap.begin(), vertex.heap.end());
    vertex.heap.pop_back();
    vertex.unexplored = best;
    if (!distinct_ || vertex.outputs.insert(compute_yields(*best)).second) {
      vertex.found.push_back(best);
    }
  }
  return vertex.found[rank];
}

}  // namespace mosescompat
