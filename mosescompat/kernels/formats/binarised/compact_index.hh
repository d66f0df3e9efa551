// Finds the record of a key in one of Moses's compact tables.
#pragma once

#include <algorithm>
#include <optional>
#include <string_view>
#include <vector>

#include "formats/binarised/compact_codes.hh"
#include "formats/binarised/perfect_hash.hh"

namespace mosescompat::binarised {

constexpr std::string_view kKeyEnd = " ||| ";

// Appleby's 32-bit MurmurHash3, with Moses's seed.
inline uint32_t fingerprint(std::string_view key) {
  const auto rotate = [](uint32_t value, int by) { return value << by | value >> (32 - by); };
  const auto scramble = [&](uint32_t word) { return rotate(word * 0xcc9e2d51, 15) * 0x1b873593; };
  const uint32_t length = key.size();
  uint32_t hash = 100000, tail = 0;
  for (; key.size() >= 4; key.remove_prefix(4)) {
    hash = rotate(hash ^ scramble(load<uint32_t>(key.data())), 13) * 5 + 0xe6546b64;
  }
  key.copy(reinterpret_cast<char*>(&tail), key.size());
  hash ^= scramble(tail) ^ length;
  hash = (hash ^ hash >> 16) * 0x85ebca6b;
  hash = (hash ^ hash >> 13) * 0xc2b2ae35;
  return hash ^ hash >> 16;
}

// The sorted keys are cut into blocks. A block keeps its first key, a perfect hash function, and
// the place and a fingerprint of each key. So a key that is absent is now and then found.
class CompactIndex {
 public:
  struct Parts {
    unsigned place_bits, fingerprint_bits;
    ByteReader blocks, block_offsets;
    PackedStrings first_keys, records;
  };

  explicit CompactIndex(const Parts& parts) : parts_(parts) {
    // The file does not say which way its cmph took bytes, but a key that is known shows it.
    for (uint64_t block = 0; block < parts.first_keys.size; ++block) {
      const std::string_view key = parts.first_keys[block];
      if (is_ascii(key)) continue;
      const bool works_unsigned = place(block, key, false) == 0u;
      const bool works_signed = place(block, key, true) == 0u;
      parts.blocks.require(works_unsigned || works_signed);
      if (works_unsigned == works_signed) continue;
      may_be_signed_ = works_signed;
      may_be_unsigned_ = works_unsigned;
      break;
    }
  }

  std::string_view file() const { return parts_.blocks.file(); }

  std::optional<BitReader> find(std::string_view key) const {
    const uint64_t blocks_up_to = parts_.first_keys.count_up_to(key);
    if (blocks_up_to == 0) return std::nullopt;
    const uint64_t block = blocks_up_to - 1;
    auto found = place(block, key, !may_be_unsigned_);
    if (!found && may_be_unsigned_ && may_be_signed_ && !is_ascii(key)) {
      found = place(block, key, true);
    }
    if (!found) return std::nullopt;
    const uint64_t record = (block << parts_.place_bits) + *found;
    if (record >= parts_.records.size) return std::nullopt;  // a block of one key has a dummy
    return BitReader(parts_.records[record], file());
  }

 private:
  static bool is_ascii(std::string_view key) {
    return std::all_of(key.begin(), key.end(), [](unsigned char byte) { return byte < 0x80; });
  }

  std::optional<uint64_t> place(uint64_t block, std::string_view key, bool signed_bytes) const {
    ByteReader in = parts_.blocks.from(parts_.block_offsets.at<uint64_t>(block));
    const uint64_t slot = perfect_hash(in, key, signed_bytes);
    if (slot >= in.read<uint64_t>()) return std::nullopt;
    const ByteReader slots = in.part(in.read<uint64_t>());
    const uint64_t first_bit = slot * (parts_.place_bits + parts_.fingerprint_bits);
    const uint64_t expected = fingerprint(key) & ((uint64_t{1} << parts_.fingerprint_bits) - 1);
    if (slots.bits(first_bit + parts_.place_bits, parts_.fingerprint_bits) != expected) {
      return std::nullopt;
    }
    return slots.bits(first_bit, parts_.place_bits);
  }

  const Parts parts_;
  bool may_be_signed_ = true, may_be_unsigned_ = true;
};

}  // namespace mosescompat::binarised
