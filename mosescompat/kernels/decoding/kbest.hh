// The derivations of a hypergraph in order of score: Algorithm 3 of Huang and Chiang (2005).
#pragma once

#include <memory>
#include <vector>

#include "decoding/key_set.hh"
#include "decoding/search.hh"

namespace mosescompat {

// A hash of a word sequence that can be joined to another without the words.
struct Yield {
  uint64_t hash = 0, scale = 1;

  void append(Yield more) {
    hash = hash * more.scale + more.hash;
    scale *= more.scale;
  }
};

struct Derivation {
  const Hypothesis* edge;
  const Hypothesis* best;  // of the edges into the same vertex
  float score;
  uint32_t id;                    // counts those that have been found, at all vertices
  Span<const uint32_t> ranks;     // which derivation of each child it uses
  const Yield* yields = nullptr;  // for each block, if only distinct outputs are wanted
};

// Lazy: the k-th derivation costs about its size times log k.
class KBest {
 public:
  // With `distinct`, each vertex keeps only the best derivation of each output (Huang, Knight and
  // Joshi 2006), so spurious ambiguity costs little.
  KBest(const Workspace& workspace, bool distinct);

  // The next derivation of any goal, or null. Valid as long as this object.
  const Derivation* next() { return find(root_, root_.found.size()); }

  const Derivation& child(const Derivation& parent, size_t which) {
    return *find(vertex(*parent.edge->children()[which]), parent.ranks[which]);
  }

 private:
  struct Candidate {
    float score;
    uint32_t arrival;
    const Hypothesis *edge, *best;
    const uint32_t* ranks;  // null if all are 0

    bool operator<(const Candidate& other) const {
      return score != other.score ? score < other.score : arrival > other.arrival;
    }
  };
  struct Vertex {
    std::vector<const Derivation*> found;
    std::vector<Candidate> heap;
    const Derivation* unexplored = nullptr;  // taken from the heap, its successors not yet on it
  };

  Vertex& vertex(const Hypothesis& best);
  void add_edges(Vertex& vertex, const Hypothesis& best);
  Derivation* pop(Vertex& vertex);
  void push_successors(Vertex& vertex, const Derivation& derivation);
  bool has_new_output(const Vertex& vertex, Derivation& derivation);
  const Derivation* find(Vertex& vertex, size_t rank);

  const Workspace& workspace_;
  bool distinct_;
  Vertex root_;
  std::vector<std::unique_ptr<Vertex>> vertices_;  // by the id of the best hypothesis
  Arena arena_;
  KeySet outputs_;  // hashes of a vertex with an output that it has
  uint32_t arrivals_ = 0, found_ = 0;
};

}  // namespace mosescompat
