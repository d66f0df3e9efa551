// A stack of hypotheses that compete: recombination, and pruning by threshold and by count.
#pragma once

#include <vector>

#include "common/hash_index.hh"
#include "decoding/hypergraph.hh"
#include "decoding/model.hh"

namespace mosescompat {

// Owns its hypotheses until finish() moves the survivors into the hypergraph, so the memory of a
// sentence follows what survives, not what was tried.
class Beam {
 public:
  // With `diversity`, so many hypotheses survive for each value of the first state word.
  Beam(const SearchSettings& settings, size_t state_size, uint32_t diversity, Hypergraph& graph)
      : limit_(settings.stack_size),
        diversity_(diversity),
        margin_(settings.beam_threshold),
        state_size_(state_size),
        graph_(graph) {}

  bool admits(float rank) const { return rank >= threshold_ && rank != kImpossible; }

  // Copies the candidate if it is admitted. Says whether its state is new.
  bool add(const Hypothesis& candidate);
  // The same without a copy, for a candidate that stays in place until finish().
  bool adopt(Hypothesis& candidate);

  // Prunes early if the beam has twice its limit, so that admits() turns more away.
  void tighten() {
    if (limit_ && !diversity_ && members_.size() >= 2 * size_t{limit_}) cut_to_limit();
  }

  // The survivors, best first. The beam is empty and can be used again.
  HypothesisList finish();

 private:
  struct Member {
    float rank;
    uint32_t arrival;  // breaks ties
    Hypothesis* best;

    bool operator<(const Member& other) const {
      return rank != other.rank ? rank > other.rank : arrival < other.arrival;
    }
  };

  template <class Keep>
  bool insert(const Hypothesis& candidate, Keep&& keep);
  uint32_t find_or_insert(const Hypothesis& hypothesis, uint32_t position);
  void keep_best();
  void cut_to_limit();
  void keep_survivors();
  const Hypothesis* move_to_graph(const Hypothesis& best);

  uint32_t limit_, diversity_;
  float margin_;
  size_t state_size_;
  Hypergraph& graph_;

  std::vector<Member> members_;
  HashIndex by_state_;
  Arena arena_;
  uint32_t arrivals_ = 0;
  float threshold_ = kImpossible;
};

}  // namespace mosescompat
