// Cube pruning (Chiang 2007), for both searches.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "common/float_bits.hh"
#include "common/hash.hh"
#include "decoding/hypergraph.hh"
#include "decoding/key_set.hh"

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
    candidates_.clear();
    arena_.reset();
    for (const Cube& cube : cubes) heap_.push_back(corner(cube));
    std::make_heap(heap_.begin(), heap_.end());
  }

  // Returns the cube's first corner.
  const Hypothesis& add(const Cube& cube) {
    push(corner(cube));
    return *candidates_.back().hypothesis;
  }

  bool empty() const { return heap_.empty(); }
  const Hypothesis& top() const { return *candidate_of(heap_.front()).hypothesis; }
  float top_rank() const { return empty() ? kImpossible : top().rank; }

  // The result stays in place until start().
  Hypothesis& pop() {
    const Candidate best = candidate_of(heap_.front());
    discard();
    push_neighbours(best);
    if (lazy_) apply_(*best.cube, *best.hypothesis);
    return *best.hypothesis;
  }

  // Drops the best candidate without exploring around it. The hole sinks without a branch to
  // mispredict, and the last entry rises into it.
  void discard() {
    const Entry last = std::exchange(heap_.back(), 0);
    size_t hole = 0;
    for (size_t child = 1; child + 1 < heap_.size(); child = 2 * hole + 1) {
      child += heap_[child + 1] > heap_[child];
      heap_[hole] = heap_[child];
      hole = child;
    }
    rise(hole, last);
    heap_.pop_back();
  }

 private:
  // A rank in the high half and an inverted index in the low, so that one comparison of integers
  // prefers the better candidate, and then the earlier.
  using Entry = uint64_t;

  struct Candidate {
    uint64_t key;  // of its position
    const Cube* cube;
    const uint32_t* position;  // among the rules, then in each list of children
    Hypothesis* hypothesis;
  };

  const Candidate& candidate_of(Entry entry) const {
    return candidates_[~static_cast<uint32_t>(entry)];
  }

  void rise(size_t hole, Entry entry) {
    for (; hole > 0 && heap_[(hole - 1) / 2] < entry; hole = (hole - 1) / 2) {
      heap_[hole] = heap_[(hole - 1) / 2];
    }
    heap_[hole] = entry;
  }

  void push(Entry entry) {
    heap_.push_back(entry);
    rise(heap_.size() - 1, entry);
  }

  Entry corner(const Cube& cube) {
    uint32_t* origin = arena_.allocate<uint32_t>(1 + cube.children.size());
    for (size_t d = 0; d <= cube.children.size(); ++d) origin[d] = 0;
    return make_candidate(cube, origin, mix(mix(0, 0), candidates_.size()));
  }

  Entry make_candidate(const Cube& cube, const uint32_t* position, uint64_t key) {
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
    const uint32_t index = candidates_.size();
    candidates_.emplace_back() = {key, &cube, position, hypothesis};
    const uint32_t bits = float_bits(hypothesis->rank);
    const uint32_t ordered = bits ^ (-(bits >> 31) | 1u << 31);
    return Entry{ordered} << 32 | ~index;
  }

  // A position's key is its cube's hash plus one hash for each step along each dimension, so every
  // route to it gives the same 64 bits.
  void push_neighbours(const Candidate& from) {
    const Cube& cube = *from.cube;
    const size_t dimensions = 1 + cube.children.size();
    size_t steps_taken = 0;
    for (size_t d = 0; d < dimensions; ++d) steps_taken += from.position[d];
    for (size_t d = 0; d < dimensions; ++d) {
      const size_t length = d == 0 ? cube.rules.size() : cube.children[d - 1].size();
      if (from.position[d] + 1 == length) continue;
      const uint64_t key = from.key + mix(mix(2, d), from.position[d]);
      const bool has_one_route = from.position[d] == steps_taken;
      if (!has_one_route && !seen_.insert(key)) continue;

      uint32_t* position = arena_.allocate<uint32_t>(dimensions);
      for (size_t i = 0; i < dimensions; ++i) position[i] = from.position[i] + (i == d);
      push(make_candidate(cube, position, key));
    }
  }

  Apply apply_;
  size_t state_size_;
  bool lazy_;
  std::vector<Entry> heap_;
  std::vector<Candidate> candidates_;
  KeySet seen_;
  Arena arena_;
};

}  // namespace mosescompat
