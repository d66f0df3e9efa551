// Short sequences of numbers to dense ids and back.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <vector>

#include "common/arena.hh"
#include "common/hash.hh"
#include "common/hash_index.hh"

namespace mosescompat {

// This is how a state of any size fits in one word of a hypothesis. The empty sequence is 0.
class Sequences {
 public:
  using View = Span<const uint32_t>;

  Sequences() { intern({}); }

  uint32_t intern(View items) {
    const uint64_t hash = hash_bytes(items.data(), items.size() * sizeof(uint32_t));
    const uint32_t id = index_.find_or_insert(hash, size(), [&](uint32_t other) {
      return std::equal(items.begin(), items.end(), views_[other].begin(), views_[other].end());
    });
    if (id == size()) views_.push_back(storage_.copy(items));
    return id;
  }

  // Valid until clear().
  View operator[](uint32_t id) const { return views_[id]; }
  uint32_t size() const { return static_cast<uint32_t>(views_.size()); }
  size_t bytes() const { return storage_.bytes_in_use() + 3 * sizeof(View) * views_.size(); }

  void clear() {
    index_.clear();
    views_.clear();
    storage_.reset();
    intern({});
  }

 private:
  HashIndex index_;
  std::vector<View> views_;
  Arena storage_;
};

inline uint32_t float_bits(float value) {
  uint32_t bits;
  std::memcpy(&bits, &value, sizeof bits);
  return bits;
}

inline float bits_float(uint32_t bits) {
  float value;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

}  // namespace mosescompat
