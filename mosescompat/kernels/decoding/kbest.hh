// The derivations of a hypergraph in order of score: Algorithm 3 of Huang and Chiang (2005).
#pragma once

#include <memory>
#include <vector>

#include "decoding/hypergraph.hh"

namespace mosescompat {

struct Derivation {
  const Hypothesis* edge;
  const Hypothesis* best;  // of the edges into the same vertex
  float score;
  Span<const uint32_t> ranks;  // which derivation of each child it uses
};

// Lazy: the k-th derivation costs about its size times log k.
class KBest {
 public:
  explicit KBest(const Hypergraph& graph);

  // The next derivation of any goal, or null. Valid as long as this object.
  const Derivation* next() { return find(root_, root_.found.size()); }

  const Derivation& child(const Derivation& parent, size_t which) {
    return *find(vertex(*parent.edge->children()[which]), parent.ranks[which]);
  }

 private:
  struct Candidate {
    const Derivation* derivation;
    uint32_t arrival;

    bool operator<(const Candidate& other) const {
      const float mine = derivation->score, theirs = other.derivation->score;
      return mine != theirs ? mine < theirs : arrival > other.arrival;
    }
  };
  struct Vertex {
    std::vector<const Derivation*> found;
    std::vector<Candidate> heap;
    size_t explored = 0;  // how many of `found` have put their successors on the heap
  };

  Vertex& vertex(const Hypothesis& best);
  void add_edges(Vertex& vertex, const Hypothesis& best);
  void push(Vertex& vertex, const Derivation& derivation);
  void push_successors(Vertex& vertex, const Derivation& derivation);
  const Derivation* find(Vertex& vertex, size_t rank);

  Vertex root_;
  std::vector<std::unique_ptr<Vertex>> vertices_;  // by the id of the best hypothesis
  Arena arena_;
  uint32_t arrivals_ = 0;
};

}  // namespace mosescompat
