// An open-addressing index over items that the caller numbers and stores itself.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace mosescompat {

// Eight bytes a slot, at most half full. `equals(item)` says whether a stored item is the one
// sought.
class HashIndex {
 public:
  static constexpr uint32_t kAbsent = UINT32_MAX;

  template <class Equals>
  uint32_t find(uint64_t hash, Equals&& equals) const {
    return slots_[probe(static_cast<uint32_t>(hash), equals)].item;
  }

  // The equal item if there is one; else `item`, which is now in the index.
  template <class Equals>
  uint32_t find_or_insert(uint64_t hash, uint32_t item, Equals&& equals) {
    Slot& slot = slots_[probe(static_cast<uint32_t>(hash), equals)];
    if (slot.item != kAbsent) return slot.item;
    slot = {static_cast<uint32_t>(hash), item};
    if (++size_ * 2 > slots_.size()) grow();
    return item;
  }

  size_t size() const { return size_; }

  // Costs time in proportion to the items removed, however large the index once was.
  void clear() {
    size_t capacity = kSmallest;
    while (capacity < size_ * 2) capacity *= 2;
    slots_.assign(capacity, Slot());
    size_ = 0;
  }

 private:
  static constexpr size_t kSmallest = 16;
  struct Slot {
    uint32_t hash = 0;
    uint32_t item = kAbsent;
  };

  template <class Equals>
  size_t probe(uint32_t hash, Equals&& equals) const {
    const size_t mask = slots_.size() - 1;
    for (size_t at = hash & mask;; at = (at + 1) & mask) {
      const Slot& slot = slots_[at];
      if (slot.item == kAbsent || (slot.hash == hash && equals(slot.item))) return at;
    }
  }

  void grow() {
    std::vector<Slot> old(slots_.size() * 2);
    old.swap(slots_);
    for (const Slot& slot : old) {
      if (slot.item != kAbsent) slots_[probe(slot.hash, [](uint32_t) { return false; })] = slot;
    }
  }

  std::vector<Slot> slots_ = std::vector<Slot>(kSmallest);
  size_t size_ = 0;
};

}  // namespace mosescompat
