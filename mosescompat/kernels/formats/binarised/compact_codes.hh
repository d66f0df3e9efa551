// The two codes of Moses's compact tables (Junczys-Dowmunt 2012).
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <string_view>
#include <vector>

#include "formats/byte_reader.hh"

namespace mosescompat::binarised {

// Strings end to end. Their starts come in groups of 32: one in full, then the differences in the
// Simple-9 code (Anh and Moffat 2005).
struct PackedStrings {
  uint64_t size;
  ByteReader codes, group_starts, text;

  std::string_view operator[](uint64_t index) const {
    text.require(index < size);
    const uint64_t begin = start(index);
    const uint64_t end = index + 1 < size ? start(index + 1) : text.rest().size();
    return text.from(begin).take(end - begin);
  }

  // How many of the strings, which must be sorted, are at most `key`.
  uint64_t count_up_to(std::string_view key) const {
    uint64_t low = 0;
    for (uint64_t high = size; low < high;) {
      const uint64_t middle = low + (high - low) / 2;
      if ((*this)[middle] <= key) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  uint64_t start(uint64_t index) const {
    static constexpr std::array<unsigned, 9> kWidths{28, 14, 9, 7, 5, 4, 3, 2, 1};
    ByteReader in = codes.from(group_starts.at<uint32_t>(index / 32) * sizeof(uint32_t));
    uint64_t sum = in.read<uint32_t>();
    if (sum >> 31) sum = (sum & INT32_MAX) | uint64_t{in.read<uint32_t>()} << 31;
    for (unsigned left = index % 32; left > 0;) {
      const auto word = in.read<uint32_t>();
      const unsigned selector = (word >> 28) - 1;
      in.require(selector < kWidths.size());
      const unsigned width = kWidths[selector];
      for (unsigned place = 28 / width; place > 0 && left > 0; --place, --left) {
        sum += word >> (place - 1) * width & ((1u << width) - 1);
      }
    }
    return sum;
  }
};

class BitReader {
 public:
  BitReader(std::string_view bytes, std::string_view file) : bytes_(bytes, file) {}

  size_t bits_left() const { return bytes_.rest().size() * 8 - position_; }

  unsigned read() {
    const unsigned bit = bytes_.at<uint8_t>(position_ / 8) >> position_ % 8 & 1;
    ++position_;
    return bit;
  }

 private:
  ByteReader bytes_;
  size_t position_ = 0;
};

// A canonical Huffman code, in which longer codes have lower values.
struct HuffmanCode {
  ByteReader values;
  ByteReader first_codes, first_values;  // for each length

  template <class Value>
  Value read(BitReader& in) const {
    uint64_t code = in.read();
    size_t length = 1;
    for (; code < first_codes.at<uint64_t>(length); ++length) code = code * 2 + in.read();
    code -= first_codes.at<uint64_t>(length);
    return values.at<Value>(first_values.at<uint64_t>(length) + code);
  }
};

// One code for each score, or one for all.
inline Span<const float> read_scores(BitReader& in, const std::vector<HuffmanCode>& codes,
                                     size_t count, Arena& scratch) {
  float* scores = scratch.allocate<float>(count);
  for (size_t i = 0; i < count; ++i) {
    const HuffmanCode& code = codes[i % codes.size()];
    scores[i] = code.read<float>(in);
    code.values.require(std::isfinite(scores[i]));
  }
  return {scores, count};
}

}  // namespace mosescompat::binarised
