// Appleby's MurmurHash64A, by which KenLM's and Moses's binary files know their words.
#pragma once

#include <cstdint>
#include <string_view>

#include "common/bytes.hh"

namespace mosescompat {

inline uint64_t murmur_hash(std::string_view text, uint64_t seed = 0) {
  constexpr uint64_t kFactor = 0xc6a4a7935bd1e995ULL;
  const auto fold = [](uint64_t value) { return value ^ value >> 47; };
  uint64_t hash = seed ^ text.size() * kFactor;
  for (; text.size() >= 8; text.remove_prefix(8)) {
    hash = (hash ^ fold(load<uint64_t>(text.data()) * kFactor) * kFactor) * kFactor;
  }
  if (!text.empty()) {
    uint64_t tail = 0;
    for (size_t i = text.size(); i-- > 0;) tail = tail << 8 | static_cast<unsigned char>(text[i]);
    hash = (hash ^ tail) * kFactor;
  }
  return fold(fold(hash) * kFactor);
}

}  // namespace mosescompat
