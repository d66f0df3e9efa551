// Values at any alignment in a run of bytes, in the machine's byte order.
#pragma once

#include <cstring>

namespace mosescompat {

template <class T>
T load(const char* from) {
  T value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

template <class T>
void store(char* to, T value) {
  std::memcpy(to, &value, sizeof value);
}

}  // namespace mosescompat
