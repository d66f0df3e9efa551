// Floats as the 32 bits that records and bit-packed files hold.
#pragma once

#include <cstdint>

#include "common/bytes.hh"

namespace mosescompat::lm {

inline uint32_t to_bits(float value) { return load<uint32_t>(reinterpret_cast<char*>(&value)); }
inline float to_float(uint32_t bits) { return load<float>(reinterpret_cast<char*>(&bits)); }

}  // namespace mosescompat::lm
