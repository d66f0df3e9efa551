// Cube pruning (Chiang 2007), for both searches.
#pragma once

#include <algorithm>
#include <vector>

#include "common/hash.hh"
#include "common/hash_index.hh"
#include "decoding/hypergraph.hh"

namespace mosescompat {

// Every choice of one rule and one hypothesis from each list. No list is empty.
struct Cube {
  const Site* site;
  RuleList rules;
  Span<const HypothesisList> children;
  uint32_t tag = 0;  // for the caller
};

// Visits the corners of many cubes roughly best first. `Apply` is called as apply(cube, hypothesis)
// on a hypothesis that has its rule, site and children, and fills in the rest.
template <class Apply>
class CubeQueue {
 public:
  // With `lazy`, a candidate waits under its estimate and is scored when it is popped.
  CubeQueue(Apply apply, size_t state_size, bool lazy)
      : apply_(apply), state_size_(state_size), lazy_(lazy) {}

  // Forgets the last cubes and their hypotheses. The new ones must outlive their use.
  void start(Span<const Cube> cubes) {
    heap_.clear();
    seen_.clear();
    keys_.clear();
    arena_.reset();
    for (const Cube& cube : cubes) heap_.push_back(corner(cube));
    std::make_heap(heap_.begin(), heap_.end());
  }

  void add(const Cube& cube) {
    heap_.push_back(corner(cube));
    std::push_heap(heap_.begin(), heap_.end());
  }

  bool empty() const { return heap_.empty(); }
  const Hypothesis& top() const { return *heap_.front().hypothesis; }

  const Hypothesis& pop() {
    const Candidate best = heap_.front();
    discard();
    push_neighbours(best);
    if (lazy_) apply_(*best.cube, *best.hypothesis);
    return *best.hypothesis;
  }

  // Drops the best candidate without exploring around it.
  void discard() {
    std::pop_heap(heap_.begin(), heap_.end());
    heap_.pop_back();
  }

 private:
  struct Candidate {
    float rank;
    uint32_t key;  // its place in keys_
    const Cube* cube;
    const uint32_t* position;  // among the rules, then in each list of children
    Hypothesis* hypothesis;

    bool operator<(const Candidate& other) const {
      return rank != other.rank ? rank < other.rank : key > other.key;
    }
  };

  Candidate corner(const Cube& cube) {
    uint32_t* origin = arena_.allocate<uint32_t>(1 + cube.children.size());
    std::fill_n(origin, 1 + cube.children.size(), 0);
    return candidate(cube, origin, mix(mix(0, 0), keys_.size()));
  }

  Candidate candidate(const Cube& cube, const uint32_t* position, uint64_t key) {
    Hypothesis* hypothesis = Hypothesis::allocate(arena_, cube.children.size(), state_size_);
    hypothesis->rule = cube.rules[position[0]];
    hypothesis->site = cube.site;
    for (size_t i = 0; i < cube.children.size(); ++i) {
      hypothesis->children()[i] = cube.children[i][position[i + 1]];
    }
    if (lazy_) {
      hypothesis->rank = hypothesis->rule->estimate;
      for (const Hypothesis* child : hypothesis->children()) hypothesis->rank += child->rank;
    } else {
      apply_(cube, *hypothesis);
    }
    keys_.push_back(key);
    return {hypothesis->rank, static_cast<uint32_t>(keys_.size() - 1), &cube, position, hypothesis};
  }

  // A position's key is its cube's hash plus one hash for each step along each dimension, so every
  // route to it gives the same 64 bits.
  void push_neighbours(const Candidate& from) {
    const Cube& cube = *from.cube;
    const size_t dimensions = 1 + cube.children.size();
    for (size_t d = 0; d < dimensions; ++d) {
      const size_t length = d == 0 ? cube.rules.size() : cube.children[d - 1].size();
      if (from.position[d] + 1 == length) continue;
      const uint64_t key = keys_[from.key] + mix(mix(2, d), from.position[d]);
      const auto is_key = [&](uint32_t other) { return keys_[other] == key; };
      if (seen_.find_or_insert(key >> 32, keys_.size(), is_key) != keys_.size()) continue;

      uint32_t* position = arena_.copy(Span<const uint32_t>(from.position, dimensions)).data();
      ++position[d];
      heap_.push_back(candidate(cube, position, key));
      std::push_heap(heap_.begin(), heap_.end());
    }
  }

  Apply apply_;
  size_t state_size_;
  bool lazy_;
  std::vector<Candidate> heap_;
  std::vector<uint64_t> keys_;
  HashIndex seen_;
  Arena arena_;
};

}  // namespace mosescompat
