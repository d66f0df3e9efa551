// Fast hashes for tables in memory. They may change, so no file format may depend on them.
#pragma once

#include <cstdint>
#include <string_view>

#include "common/bytes.hh"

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
  // The last loads may overlap, which is quicker than a loop over the bytes that are left.
  const auto ends = [&](auto half) {
    using Half = decltype(half);
    return uint64_t{load<Half>(bytes)} << 32 | load<Half>(bytes + size - sizeof half);
  };
  if (size < 2) return mix(hash, size == 0 ? 0 : load<uint8_t>(bytes));
  if (size <= 8) return mix(hash, size < 4 ? ends(uint16_t{}) : ends(uint32_t{}));
  for (size_t at = 0; at + 8 < size; at += 8) hash = mix(hash, load<uint64_t>(bytes + at));
  return mix(hash, load<uint64_t>(bytes + size - 8));
}

inline uint64_t hash_text(std::string_view text) { return hash_bytes(text.data(), text.size()); }

}  // namespace mosescompat
