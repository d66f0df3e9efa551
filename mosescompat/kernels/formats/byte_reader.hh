// Numbers in binary files: little-endian, at any alignment, and never read past the end.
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

template <class T>
void append_raw(std::string& out, const T& value) {
  out.append(reinterpret_cast<const char*>(&value), sizeof value);
}

// Seven bits a byte, lowest first. The top bit says that another byte follows.
inline void append_varint(std::string& out, uint64_t value) {
  for (; value >= 0x80; value >>= 7) out.push_back(static_cast<char>(value | 0x80));
  out.push_back(static_cast<char>(value));
}

inline void append_sized(std::string& out, std::string_view text) {
  append_varint(out, text.size());
  if (!text.empty()) out.append(text);
}

[[noreturn]] inline void throw_damaged(const std::string& table) {
  throw BadInput(table + ": the table is cut short or damaged; copy or make it again");
}

// Reads forwards through bytes that may be damaged. `table` names them, and must outlive this.
class ByteReader {
 public:
  ByteReader(std::string_view bytes, const std::string& table) : rest_(bytes), table_(&table) {}

  bool done() const { return rest_.empty(); }
  std::string_view rest() const { return rest_; }

  void require(bool sound) const {
    if (!sound) throw_damaged(*table_);
  }

  std::string_view take(uint64_t size) {
    require(size <= rest_.size());
    const std::string_view taken(rest_.data(), size);
    rest_.remove_prefix(size);
    return taken;
  }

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
  float* floats(size_t count, Arena& arena) {
    const std::string_view bytes = take(count * sizeof(float));
    float* values = arena.allocate<float>(count);
    std::copy(bytes.begin(), bytes.end(), reinterpret_cast<char*>(values));
    return values;
  }

  // `count`, if so many items of `item_bytes` can still follow: safe to allocate for.
  size_t fitting(uint64_t count, size_t item_bytes = 1) const {
    require(count <= rest_.size() / item_bytes);
    return count;
  }

 private:
  std::string_view rest_;
  const std::string* table_;
};

}  // namespace mosescompat
