// Writes what formats/byte_reader.hh reads.
#pragma once

#include <cstdint>
#include <string_view>

#include "common/text_buffer.hh"

namespace mosescompat::compiled {

template <class T>
void append_raw(TextBuffer& out, const T& value) {
  out << std::string_view(reinterpret_cast<const char*>(&value), sizeof value);
}

// Seven bits a byte, lowest first. The top bit says that another byte follows.
inline void append_varint(TextBuffer& out, uint64_t value) {
  for (; value >= 0x80; value >>= 7) out << static_cast<char>(value | 0x80);
  out << static_cast<char>(value);
}

inline void append_sized(TextBuffer& out, std::string_view text) {
  append_varint(out, text.size());
  out << text;
}

}  // namespace mosescompat::compiled
