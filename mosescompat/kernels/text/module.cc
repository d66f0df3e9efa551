#include <cstdint>
#include <string_view>

#include "common/bindings.hh"

namespace mosescompat {
namespace {

// Counts in bytes, a block at a time, so that the compiler can use vector instructions.
size_t count_lines(std::string_view text) {
  constexpr size_t kBlock = 240;
  size_t lines = 0;
  for (size_t at = 0; at < text.size(); at += kBlock) {
    uint8_t in_block = 0;
    for (char byte : text.substr(at, kBlock)) in_block += byte == '\n';
    lines += in_block;
  }
  return lines;
}

}  // namespace

PYBIND11_MODULE(_text, module) { module.def("count_lines", &count_lines); }

}  // namespace mosescompat
