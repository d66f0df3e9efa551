// Stops a search that is exponential in its limits before one sentence pair can hold up a run.
#pragma once

#include <cstdint>

#include "formats/sentence_pair.hh"

namespace mosescompat {

class WorkLimit {
 public:
  // `complaint` must outlive this. A step should take some nanoseconds.
  explicit WorkLimit(const char* complaint) : complaint_(complaint) {}

  void restart() { steps_ = 0; }

  void spend(uint64_t steps) {
    if ((steps_ += steps) > kMostSteps) throw BadPair{"alignment", complaint_};
  }

 private:
  static constexpr uint64_t kMostSteps = 1'000'000'000;

  const char* complaint_;
  uint64_t steps_ = 0;
};

}  // namespace mosescompat
