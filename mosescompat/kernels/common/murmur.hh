// Appleby's MurmurHash64A, by which KenLM's and Moses's binary files know their words.
#pragma once

#include <cstdint>
#include <string_view>

#include "common/bytes.hh"

namespace mosescompat {

// One to seven bytes as a little-endian number. Loads that overlap are quicker than a loop.
inline uint64_t short_number(std::string_view bytes) {
  const size_t size = bytes.size();
  const auto piece = [&](auto type, size_t at) {
    return uint64_t{load<decltype(type)>(bytes.data() + at)} << 8 * at;
  };
  if (size >= 4) return piece(uint32_t{}, 0) | piece(uint32_t{}, size - 4);
  return piece(uint8_t{}, 0) | piece(uint8_t{}, size / 2) | piece(uint8_t{}, size - 1);
}

inline uint64_t murmur_hash(std::string_view text, uint64_t seed = 0) {
  constexpr uint64_t kFactor = 0xc6a4a7935bd1e995ULL;
  const auto fold = [](uint64_t value) { return value ^ value >> 47; };
  uint64_t hash = seed ^ text.size() * kFactor;
  for (; text.size() >= 8; text.remove_prefix(8)) {
    hash = (hash ^ fold(load<uint64_t>(text.data()) * kFactor) * kFactor) * kFactor;
  }
  if (!text.empty()) hash = (hash ^ short_number(text)) * kFactor;
  return fold(fold(hash) * kFactor);
}

}  // namespace mosescompat
