#include "decoding/kbest.hh"

#include <algorithm>
#include <utility>

namespace mosescompat {

KBest::KBest(const Workspace& workspace, bool distinct)
    : workspace_(workspace), distinct_(distinct), vertices_(workspace.graph.size) {
  for (const Hypothesis* goal : workspace.graph.goals) add_edges(root_, *goal);
  std::make_heap(root_.heap.begin(), root_.heap.end());
}

KBest::Vertex& KBest::vertex(const Hypothesis& best) {
  std::unique_ptr<Vertex>& slot = vertices_[best.id];
  if (!slot) {
    add_edges(*(slot = std::make_unique<Vertex>()), best);
    std::make_heap(slot->heap.begin(), slot->heap.end());
  }
  return *slot;
}

void KBest::add_edges(Vertex& vertex, const Hypothesis& best) {
  for (const Hypothesis* edge = &best; edge; edge = edge->rival) {
    // Rivals were compared by rank, whose rounding can hide a slightly better score.
    vertex.heap.push_back({std::min(edge->score, best.score), arrivals_++, edge, &best, nullptr});
  }
}

Derivation* KBest::pop(Vertex& vertex) {
  std::pop_heap(vertex.heap.begin(), vertex.heap.end());
  Candidate best = vertex.heap.back();
  vertex.heap.pop_back();
  const size_t arity = best.edge->arity;
  if (!best.ranks) best.ranks = std::fill_n(arena_.allocate<uint32_t>(arity), arity, 0) - arity;
  return arena_.make(Derivation{best.edge, best.best, best.score, found_++, {best.ranks, arity}});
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
      into.heap.push_back(
          {derivation.score - loss, arrivals_++, derivation.edge, derivation.best, ranks.data()});
      std::push_heap(into.heap.begin(), into.heap.end());
    }
    if (rank > 0) break;
  }
}

// Gives the derivation its yields.
bool KBest::has_new_output(const Vertex& vertex, Derivation& derivation) {
  constexpr uint64_t kBase = 0x9e3779b97f4a7c15ULL;
  const Hypothesis& edge = *derivation.edge;
  const bool bottom_up = workspace_.model.search.is_bottom_up();
  const size_t blocks = bottom_up ? edge.rule->target.blocks.size() : 1;
  Yield* yields = arena_.allocate<Yield>(blocks);
  uint64_t all = mix(0, reinterpret_cast<uintptr_t>(&vertex));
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
  return outputs_.insert(all);
}

const Derivation* KBest::find(Vertex& vertex, size_t rank) {
  while (vertex.found.size() <= rank) {
    if (vertex.unexplored) push_successors(vertex, *std::exchange(vertex.unexplored, nullptr));
    if (vertex.heap.empty()) return nullptr;
    Derivation* best = pop(vertex);
    vertex.unexplored = best;
    if (!distinct_ || has_new_output(vertex, *best)) vertex.found.push_back(best);
  }
  return vertex.found[rank];
}

}  // namespace mosescompat
