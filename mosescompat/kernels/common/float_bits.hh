// Floats as the 32 bits that states, records and bit-packed files hold.
#pragma once

#include <cstdint>

#include "common/bytes.hh"

namespace mosescompat {

inline uint32_t float_bits(float value) { return load<uint32_t>(reinterpret_cast<char*>(&value)); }
inline float bits_float(uint32_t bits) { return load<float>(reinterpret_cast<char*>(&bits)); }

}  // namespace mosescompat
