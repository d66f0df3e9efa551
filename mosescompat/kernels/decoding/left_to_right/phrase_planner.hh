// Phrase-based translation (Koehn et al. 2003): any uncovered phrase may come next, within the
// distortion limit, walls and zones.
#pragma once

#include <deque>
#include <vector>

#include "decoding/left_to_right/phrase_options.hh"
#include "decoding/left_to_right/progress.hh"

namespace mosescompat {

class PhrasePlanner : public Planner {
 public:
  explicit PhrasePlanner(Workspace& workspace) : workspace_(workspace), options_(workspace) {}

  const Progress& begin_sentence(const Input& input) override;
  const Progress& progress(uint32_t id) const override { return known_[id]; }
  Span<const Move> moves(const Progress& from) override;

 private:
  float& future(uint32_t begin, uint32_t end) { return futures_[begin * (input_->size + 1) + end]; }
  void estimate_futures();
  bool may_follow(const Progress& from, Range next) const;
  const Progress& reach(Span<const uint32_t> bits, uint32_t covered);

  Workspace& workspace_;
  PhraseOptions options_;
  const Input* input_ = nullptr;
  std::vector<float> futures_;  // the best estimate for translating each range by itself
  Sequences coverages_;
  std::deque<Progress> known_;
  std::vector<Move> moves_;
  std::vector<uint32_t> bits_;
};

}  // namespace mosescompat
