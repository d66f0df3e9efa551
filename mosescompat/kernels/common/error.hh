// How kernels complain. bindings.hh turns these into Python exceptions.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>

namespace mosescompat {

// Data or settings that the user can put right. Becomes mosescompat.errors.UserError. It passes
// from one extension to another, and with libc++ only a standard type is the same type in both.
using BadInput = std::domain_error;

// BadInput at a known line of a chunk, counted from 0. Becomes mosescompat.kernels.LineError.
class LineError : public BadInput {
 public:
  LineError(const std::string& cause, size_t index) : BadInput(cause), index(index) {}
  size_t index;
};

// Users' text in a message, cut so that the message stays one short line.
inline std::string quoted(std::string_view text) {
  constexpr size_t kLongest = 60;
  if (text.size() <= kLongest) return "'" + std::string(text) + "'";
  size_t cut = kLongest;
  while (cut > kLongest - 3 && (text[cut] & 0xc0) == 0x80) --cut;  // not within a UTF-8 character
  return "'" + std::string(text.substr(0, cut)) + "...'";
}

}  // namespace mosescompat
