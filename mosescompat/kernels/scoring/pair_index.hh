// Pairs of word ids to dense ids.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "common/hash.hh"
#include "common/hash_index.hh"

namespace mosescompat::scoring {

// Ids count from 0 in order of first sight. Const use is safe from many threads.
class PairIndex {
 public:
  using Pair = std::pair<uint32_t, uint32_t>;
  static constexpr uint32_t kAbsent = HashIndex::kAbsent;

  uint32_t find(Pair pair) const {
    return index_.find(hash(pair), [&](uint32_t id) { return pairs_[id] == pair; });
  }

  uint32_t intern(Pair pair) {
    const uint32_t id =
        index_.find_or_insert(hash(pair), size(), [&](uint32_t id) { return pairs_[id] == pair; });
    if (id == size()) pairs_.push_back(pair);
    return id;
  }

  Pair operator[](uint32_t id) const { return pairs_[id]; }
  uint32_t size() const { return static_cast<uint32_t>(pairs_.size()); }

 private:
  static uint64_t hash(Pair pair) { return mix(uint64_t{pair.first} << 32, pair.second); }

  HashIndex index_;
  std::vector<Pair> pairs_;
};

}  // namespace mosescompat::scoring
