// KenLM's hash table: linear probing over buckets that start with a 64-bit key, 0 if vacant.
#pragma once

#include <algorithm>
#include <cstdint>

#include "common/bytes.hh"
#include "common/span.hh"
#include "lm/stored_model.hh"

namespace mosescompat::lm {

constexpr size_t kKeyBytes = 8;
constexpr size_t kShortBucketBytes = 12;  // a key, then a word id or a probability

// The key of a word is its id. This gives the key of an n-gram with one more word on its left.
inline uint64_t extend_key(uint64_t key, WordId word) {
  return key * 8978948897894561157ULL ^ static_cast<WordId>(word + 1) * 17894857484156487943ULL;
}

// Files do not record this number, so it must be rounded exactly as KenLM rounds it.
inline uint64_t bucket_count(uint64_t entries, float multiplier) {
  return std::max(entries + 1, static_cast<uint64_t>(multiplier * static_cast<float>(entries)));
}

// A view of at least one bucket.
class ProbingTable {
 public:
  ProbingTable(Span<const char> bytes, size_t bucket_bytes)
      : data_(bytes.data()),
        bucket_bytes_(bucket_bytes),
        buckets_(bytes.size() / bucket_bytes),
        reciprocal_(UINT64_MAX / buckets_) {}

  uint64_t size() const { return buckets_; }
  const char* operator[](uint64_t bucket) const { return data_ + bucket * bucket_bytes_; }
  bool vacant(uint64_t bucket) const { return load<uint64_t>((*this)[bucket]) == 0; }

  // key % size(), without the cost of a division.
  uint64_t home(uint64_t key) const {
    const uint64_t quotient = static_cast<__uint128_t>(key) * reciprocal_ >> 64;
    const uint64_t rest = key - quotient * buckets_;
    return rest >= buckets_ ? rest - buckets_ : rest;
  }

  // The bucket that holds `key`, else the vacant one where it belongs, else size().
  uint64_t probe(uint64_t key, uint64_t home) const {
    for (uint64_t bucket = home;;) {
      const auto held = load<uint64_t>((*this)[bucket]);
      if (held == key || held == 0) return bucket;
      if (++bucket == buckets_) bucket = 0;
      if (bucket == home) return buckets_;
    }
  }
  uint64_t probe(uint64_t key) const { return probe(key, home(key)); }

 private:
  const char* data_;
  size_t bucket_bytes_;
  uint64_t buckets_, reciprocal_;
};

}  // namespace mosescompat::lm
