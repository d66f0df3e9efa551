// Spares the extract files the lines that can change no probability once singletons are dropped:
// see training/extraction/singletons.py.
#pragma once

#include <atomic>
#include <vector>

#include "common/hash.hh"
#include "extraction/rule.hh"

namespace mosescompat {

// A Bloom filter that all threads share. Its errors only keep lines that could have gone.
class SingletonSieve {
 public:
  explicit SingletonSieve(size_t bytes) : cells_(bytes / sizeof(uint64_t) + 1) {}

  bool surveying = true;
  std::atomic<uint64_t> left_out{0};  // lines of the direct file

  // Equal for the sides, of one block, that are spelt alike.
  static uint64_t hash(const Rule::Side& side, const Sentence& sentence) {
    uint64_t hash = hash_text(side.blocks[0].label);
    const auto add = [&](std::string_view text) {
      hash = hash_bytes(text.data(), text.size(), hash);
    };
    for_each_piece(
        side, side.blocks[0], [&](Interval words) { add(sentence.text(words)); },
        [&](const Rule::Slot& slot) { add(slot.target_label); });
    return hash;
  }

  void survey(uint64_t source, uint64_t target) {
    if (!insert(mix(mix(0, source), target))) return;
    insert(source);
    insert(target);
  }

  // Whether this may be a side of a rule that the survey met twice.
  bool recurs(uint64_t side) { return (cell(side).load() & bits(side)) == bits(side); }

 private:
  // Whether it was there already. A key's bits share a cell, so that this is one atomic step.
  bool insert(uint64_t key) { return (cell(key).fetch_or(bits(key)) & bits(key)) == bits(key); }

  std::atomic<uint64_t>& cell(uint64_t key) { return cells_[(key >> 18) % cells_.size()]; }
  static uint64_t bits(uint64_t key) {
    return 1ULL << (key & 63) | 1ULL << (key >> 6 & 63) | 1ULL << (key >> 12 & 63);
  }

  std::vector<std::atomic<uint64_t>> cells_;
};

}  // namespace mosescompat
