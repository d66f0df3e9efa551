#include <algorithm>
#include <cstdint>
#include <string_view>

#include "common/bindings.hh"
#include "common/wide_vectors.hh"

// These run over every byte that any tool reads. They work in bytes, a block at a time and without
// branches, so that the compiler can use vector instructions.
namespace mosescompat {
namespace {

constexpr size_t kBlock = 224;  // whole vectors, and few enough bytes for a byte to count them

size_t count_lines(std::string_view text) {
  size_t lines = 0;
  for (size_t at = 0; at < text.size(); at += kBlock) {
    uint8_t in_block = 0;
    for (char byte : text.substr(at, kBlock)) in_block += byte == '\n';
    lines += in_block;
  }
  return lines;
}

inline bool is_continuation(uint8_t byte) { return (byte & 0xc0) == 0x80; }

// Whether UTF-8 forbids `byte` after the three bytes before it, the nearest first.
inline bool is_misplaced(uint8_t byte, uint8_t first, uint8_t second, uint8_t third) {
  const bool is_owed = (first >= 0xc0) | (second >= 0xe0) | (third >= 0xf0);
  const bool is_overlong = ((byte & 0xfe) == 0xc0) | ((first == 0xe0) & (byte < 0xa0)) |
                           ((first == 0xf0) & (byte < 0x90));
  const bool is_no_character =
      (byte >= 0xf5) | ((first == 0xed) & (byte >= 0xa0)) | ((first == 0xf4) & (byte >= 0x90));
  return (is_owed ^ is_continuation(byte)) | is_overlong | is_no_character;
}

// Most text has characters of one and two bytes only, and these are far less work to check.
inline bool is_unusual(uint8_t byte, uint8_t first) {
  return ((first >= 0xc0) ^ is_continuation(byte)) | ((byte & 0xfe) == 0xc0) | (byte >= 0xe0);
}

bool is_utf8(std::string_view lines) {
  const auto* bytes = reinterpret_cast<const uint8_t*>(lines.data());
  const auto before = [&](size_t at, size_t by) -> uint8_t { return at < by ? 0 : bytes[at - by]; };
  uint8_t faults = 0;
  for (size_t at = 0; at < std::min<size_t>(6, lines.size()); ++at) {
    faults |= is_misplaced(bytes[at], before(at, 1), before(at, 2), before(at, 3));
  }
  for (size_t begin = 3; begin < lines.size(); begin += kBlock) {
    uint8_t unusual = 0;
    const size_t end = std::min(begin + kBlock, lines.size());
    for (size_t at = begin; at < end; ++at) unusual |= is_unusual(bytes[at], bytes[at - 1]);
    if (!unusual) continue;
    const size_t reach = std::min(end + 3, lines.size());  // of the block's last character
    for (size_t at = begin; at < reach; ++at) {
      faults |= is_misplaced(bytes[at], bytes[at - 1], bytes[at - 2], bytes[at - 3]);
    }
  }
  return !faults;
}

}  // namespace

PYBIND11_MODULE(_text, module) {
  module.def("count_lines", [](std::string_view text) {
    return with_wide_vectors([&] { return count_lines(text); });
  });
  module.def("is_utf8", [](std::string_view lines) {
    return with_wide_vectors([&] { return is_utf8(lines); });
  });
}

}  // namespace mosescompat
