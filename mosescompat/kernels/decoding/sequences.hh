// Short sequences of numbers to dense ids and back.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "common/arena.hh"
#include "common/hash.hh"
#include "common/hash_index.hh"

namespace mosescompat {

// States are a few words long: these loops beat the calls that general versions would make.
inline uint64_t hash_words(const uint32_t* words, size_t count) {
  uint64_t hash = count;
  for (size_t i = 0; i < count; ++i) hash = (hash + words[i]) * 0x9e3779b97f4a7c15ULL;
  return hash >> 32;
}

inline bool equal_words(const uint32_t* a, const uint32_t* b, size_t count) {
  uint32_t difference = 0;
  for (size_t i = 0; i < count && !difference; ++i) difference = a[i] ^ b[i];
  return !difference;
}

// This is how a state of any size fits in one word of a hypothesis. The empty sequence is 0.
class Sequences {
 public:
  using View = Span<const uint32_t>;

  Sequences() { intern({}); }

  uint32_t intern(View items) {
    const uint32_t id = find_or_number(items);
    if (id == size()) views_.push_back(storage_.copy(items));
    return id;
  }

  // Where most sequences are new, it is quicker to write each in allocate()'s memory and adopt() it
  // than to have it copied. That memory is spent until clear(), even if the sequence was known.
  uint32_t* allocate(size_t count) { return storage_.allocate<uint32_t>(count); }
  uint32_t adopt(View items) {
    const uint32_t id = find_or_number(items);
    if (id == size()) views_.emplace_back(items.data(), items.size());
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
  uint32_t find_or_number(View items) {
    const uint64_t hash = hash_words(items.data(), items.size());
    return index_.find_or_insert(hash, size(), [&](uint32_t other) {
      const View known = views_[other];
      return known.size() == items.size() && equal_words(known.data(), items.data(), items.size());
    });
  }

  HashIndex index_;
  std::vector<View> views_;
  Arena storage_;
};

}  // namespace mosescompat
