// A set of well-mixed 64-bit keys, for asking "seen before?" in one probe.
#pragma once

#include <cstdint>
#include <vector>

namespace mosescompat {

class KeySet {
 public:
  // Says whether the key is new. The lowest bit of a key is ignored.
  bool insert(uint64_t key) {
    uint64_t& slot = find(key | 1);
    if (slot) return false;
    slot = key | 1;
    if (++size_ * 3 > slots_.size()) grow();
    return true;
  }

  // Keeps room for as many keys as it last held.
  void clear() {
    size_t capacity = kSmallest;
    while (capacity < size_ * 3) capacity *= 2;
    slots_.assign(capacity, 0);
    size_ = 0;
  }

 private:
  static constexpr size_t kSmallest = 256;

  uint64_t& find(uint64_t key) {
    const size_t mask = slots_.size() - 1;
    size_t at = key >> 32 & mask;
    while (slots_[at] && slots_[at] != key) at = (at + 1) & mask;
    return slots_[at];
  }

  void grow() {
    std::vector<uint64_t> old(slots_.size() * 4);
    old.swap(slots_);
    for (const uint64_t key : old) {
      if (key) find(key) = key;
    }
  }

  std::vector<uint64_t> slots_ = std::vector<uint64_t>(kSmallest);
  size_t size_ = 0;
};

}  // namespace mosescompat
