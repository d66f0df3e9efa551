// Numbers in binary tables: little-endian, at any alignment, and never read past the end.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

#include "common/arena.hh"
#include "common/bytes.hh"
#include "common/error.hh"

namespace mosescompat {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "binary tables are little-endian");

[[noreturn]] inline void throw_damaged(std::string_view file) {
  throw BadInput(std::string(file) + ": the table is cut short or damaged; copy or make it again");
}

// A view of bytes that may be damaged, and of the name of their file. Cheap to copy.
class ByteReader {
 public:
  ByteReader(std::string_view bytes, std::string_view file) : rest_(bytes), file_(file) {}

  std::string_view rest() const { return rest_; }
  std::string_view file() const { return file_; }
  bool done() const { return rest_.empty(); }

  void require(bool sound) const {
    if (!sound) throw_damaged(file_);
  }

  // These count from the current place, and leave it as it is.

  template <class T>
  size_t count() const {
    return rest_.size() / sizeof(T);
  }

  template <class T>
  T at(uint64_t index) const {
    require(index < count<T>());
    return load<T>(rest_.data() + index * sizeof(T));
  }

  ByteReader from(uint64_t offset) const {
    require(offset <= rest_.size());
    return {rest_.substr(offset), file_};
  }

  // Up to 56 bits, lowest first.
  uint64_t bits(uint64_t first, unsigned width) const {
    require(width <= 56 && first + width <= rest_.size() * 8);
    uint64_t word = 0;
    rest_.copy(reinterpret_cast<char*>(&word), sizeof word, first / 8);
    return word >> first % 8 & ((uint64_t{1} << width) - 1);
  }

  // `count`, if so many items of `item_bytes` can still follow: safe to allocate for.
  size_t fitting(uint64_t count, size_t item_bytes = 1) const {
    require(count <= rest_.size() / item_bytes);
    return count;
  }

  // These move on.

  std::string_view take(uint64_t size) {
    require(size <= rest_.size());
    const std::string_view taken(rest_.data(), size);
    rest_.remove_prefix(size);
    return taken;
  }

  ByteReader part(uint64_t size) { return {take(size), file_}; }

  template <class T>
  T read() {
    return load<T>(take(sizeof(T)).data());
  }

  uint64_t varint() {
    uint64_t value = 0;
    for (int shift = 0;; shift += 7) {
      require(shift < 64);
      const uint8_t byte = read<uint8_t>();
      value |= static_cast<uint64_t>(byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
  }

  std::string_view sized() { return take(varint()); }

  // An aligned copy.
  Span<float> floats(size_t count, Arena& arena) {
    const std::string_view bytes = take(fitting(count, sizeof(float)) * sizeof(float));
    float* values = arena.allocate<float>(count);
    std::copy(bytes.begin(), bytes.end(), reinterpret_cast<char*>(values));
    return {values, count};
  }

 private:
  std::string_view rest_, file_;
};

}  // namespace mosescompat
