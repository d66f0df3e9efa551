// Fast hashes for tables in memory. They may change, so no file format may depend on them.
#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>

namespace mosescompat {

// Folds `value` into `seed`. Every bit of the result depends on every bit of both.
inline uint64_t mix(uint64_t seed, uint64_t value) {
  const __uint128_t product =
      static_cast<__uint128_t>(seed ^ value ^ 0xa0761d6478bd642fULL) * 0x9e3779b97f4a7c15ULL;
  return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
}

inline uint64_t hash_bytes(const void* data, size_t size, uint64_t seed = 0) {
  const char* bytes = static_cast<const char*>(data);
  uint64_t hash = mix(seed, size);
  uint64_t word;
  for (; size >= sizeof word; size -= sizeof word, bytes += sizeof word) {
    std::memcpy(&word, bytes, sizeof word);
    hash = mix(hash, word);
  }
  for (word = 0; size > 0; --size) word = word << 8 | static_cast<unsigned char>(*bytes++);
  return mix(hash, word);
}

inline uint64_t hash_text(std::string_view text) { return hash_bytes(text.data(), text.size()); }

}  // namespace mosescompat
