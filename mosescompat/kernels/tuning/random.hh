// The sequence of glibc's rand(), so that a seed draws the samples that it draws in Moses on Linux.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "common/span.hh"

namespace mosescompat::tuning {

// An additive lagged Fibonacci generator: x[i] = x[i - 31] + x[i - 3].
class Random {
 public:
  explicit Random(uint32_t seed) {
    int64_t value = static_cast<int32_t>(seed ? seed : 1);
    for (uint32_t& word : state_) {
      word = static_cast<uint32_t>(value);
      value = (value * 16807 % INT32_MAX + INT32_MAX) % INT32_MAX;
    }
    for (size_t i = 0; i < 10 * kLag; ++i) next();
  }

  // From 0 to 2^31 - 1.
  uint32_t next() {
    const uint32_t sum = state_[front_] += state_[rear_];
    if (++front_ == kLag) front_ = 0;
    if (++rear_ == kLag) rear_ = 0;
    return sum >> 1;
  }

  void shuffle(Span<int64_t> items) {
    for (size_t i = 1; i < items.size(); ++i) std::swap(items[i], items[next() % (i + 1)]);
  }

 private:
  static constexpr size_t kLag = 31;
  uint32_t state_[kLag];
  size_t front_ = 3, rear_ = 0;
};

}  // namespace mosescompat::tuning
