// Evaluates a minimal perfect hash function that the cmph library dumped: "hash, displace and
// compress" (Belazzougui, Botelho and Dietzfelbinger 2009).
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "formats/byte_reader.hh"

namespace mosescompat::binarised {

// Jenkins's lookup2. Up to its version 2.0, cmph took most bytes of a key as signed.
inline std::array<uint32_t, 3> jenkins_hash(std::string_view key, uint32_t seed,
                                            bool signed_bytes) {
  std::array<uint32_t, 3> state{0x9e3779b9, 0x9e3779b9, seed};
  const auto stir = [&] {
    static constexpr int kShifts[] = {13, 8, 13, 12, 16, 5, 3, 10, 15};
    for (int round = 0; round < 9; ++round) {
      const uint32_t next = state[(round + 1) % 3], last = state[(round + 2) % 3];
      uint32_t& own = state[round % 3];
      own =
          (own - next - last) ^ (round % 3 == 1 ? last << kShifts[round] : last >> kShifts[round]);
    }
  };
  const auto add = [&](size_t place, char byte, bool is_signed) {
    const uint32_t value = is_signed ? static_cast<int8_t>(byte) : static_cast<uint8_t>(byte);
    state[place / 4] += value << place % 4 * 8;
  };
  const uint32_t length = key.size();
  for (; key.size() >= 12; key.remove_prefix(12)) {
    for (size_t i = 0; i < 12; ++i) add(i, key[i], signed_bytes);
    stir();
  }
  state[2] += length;  // the lowest byte of the third word is kept for it
  for (size_t i = 0; i < key.size(); ++i) add(i + i / 8, key[i], signed_bytes && i != 0 && i != 4);
  stir();
  return state;
}

// The gaps of a rising sequence in unary, with the place of every 128th one bit.
class UnarySequence {
 public:
  explicit UnarySequence(ByteReader in) : bits_(in), landmarks_(in) {
    const uint64_t ones = in.read<uint32_t>(), zeros = in.read<uint32_t>();
    bits_ = in.part((ones + zeros + 31) / 32 * sizeof(uint32_t));
    landmarks_ = in;
  }

  bool is_one(uint64_t place) const { return bits_.bits(place, 1); }

  // The place of the one bit with so many before it.
  uint64_t select(uint64_t rank) const {
    const uint32_t start = landmarks_.at<uint32_t>(rank / 128);
    uint64_t index = start / 32;
    uint32_t word = bits_.at<uint32_t>(index) & ~0u << start % 32;
    unsigned left = rank % 128;
    for (unsigned ones; (ones = __builtin_popcount(word)) <= left; left -= ones) {
      word = bits_.at<uint32_t>(++index);
    }
    for (; left > 0; --left) word &= word - 1;
    return index * 32 + __builtin_ctz(word);
  }

 private:
  ByteReader bits_, landmarks_;
};

// Numbers of varying width, end to end. Where each ends is in an Elias-Fano code.
inline uint64_t displacement(ByteReader in, uint64_t index) {
  const uint64_t count = in.read<uint32_t>(), low_bits = in.read<uint32_t>();
  in.require(low_bits < 32);
  in.read<uint32_t>();  // the total width
  const UnarySequence high(in.part(in.read<uint32_t>()));
  const ByteReader low = in.part((count * low_bits + 31) / 32 * sizeof(uint32_t));
  const auto end = [&](uint64_t i) {
    return (high.select(i) - i) << low_bits | low.bits(i * low_bits, low_bits);
  };
  const uint64_t begin = index == 0 ? 0 : end(index - 1), width = end(index) - begin;
  in.require(width < 32 && begin <= UINT32_MAX);
  return in.bits(begin, width) + (uint64_t{1} << width) - 1;
}

// How many of the bins before `bin` are empty, from an Elias-Fano code of the empty ones.
inline uint64_t empty_bins_before(ByteReader in, uint64_t bin) {
  const uint64_t last = in.read<uint32_t>(), count = in.read<uint32_t>();
  if (bin > last) return count;
  const uint32_t low_bits = in.read<uint32_t>();
  in.require(low_bits < 32);
  const UnarySequence high(in.part(in.read<uint32_t>()));
  const uint64_t group = bin >> low_bits, low = bin - (group << low_bits);
  uint64_t rank = group == 0 ? 0 : high.select(group - 1) + 1 - group;
  while (!high.is_one(rank + group) && in.bits(rank * low_bits, low_bits) < low) ++rank;
  return rank;
}

// The number of `key` under the function at `in`, which moves past it. A key that the function
// was not built for gets any number, perhaps one past the last.
inline uint64_t perfect_hash(ByteReader& in, std::string_view key, bool signed_bytes) {
  constexpr uint32_t kDisplaceAlgorithm = 7, kJenkins = 0;
  in.require(in.take(4) == std::string_view("chd\0", 4));
  in.read<uint32_t>();  // the number of keys
  ByteReader function = in.part(in.read<uint32_t>());
  const ByteReader empty_bins = in.part(in.read<uint32_t>());

  in.require(function.read<uint32_t>() == kDisplaceAlgorithm);
  in.require(function.read<uint32_t>() == kJenkins);
  const auto hash = jenkins_hash(key, function.read<uint32_t>(), signed_bytes);
  const uint64_t bins = function.read<uint32_t>(), buckets = function.read<uint32_t>();
  in.require(bins > 1 && buckets > 0);
  const uint64_t shift = displacement(function, hash[0] % buckets);
  const uint64_t stride = hash[2] % (bins - 1) + 1;
  const uint64_t bin = (hash[1] % bins + stride * (shift % bins) + shift / bins) % bins;
  return bin - empty_bins_before(empty_bins, bin);
}

}  // namespace mosescompat::binarised
