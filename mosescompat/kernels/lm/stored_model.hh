// What KenLM's two layouts share (Heafield, 2011).
#pragma once

#include <cmath>
#include <memory>
#include <optional>
#include <string>

#include "common/error.hh"
#include "lm/ngram_model.hh"

namespace mosescompat::lm {

using WordId = NgramModel::WordId;

// The sign of a zero back-off says whether the n-gram is the context of a longer one.
constexpr float kIsContext = 0.0f;
constexpr float kIsNoContext = -0.0f;
inline bool matters_later(float backoff) { return backoff != 0 || !std::signbit(backoff); }

// Where a model's bytes come from.
struct Source {
  std::string name;             // for errors
  std::shared_ptr<void> owner;  // keeps the bytes alive
};

// Opening a model reads next to none of it, so look-ups trust nothing but the sizes of its parts.
class StoredModel : public NgramModel {
 public:
  int order() const final { return order_; }

  // Reads everything, and throws if damage could lead an unguarded look-up astray.
  virtual void verify() const = 0;

 protected:
  struct Entry {
    float log10_prob, backoff;
    bool extends_left;
  };

  StoredModel(Source source, int order) : source_(std::move(source)), order_(order) {}

  void require(bool sound) const {
    if (!sound) damaged();
  }

  // `longer(n)` looks up the last n + 1 words, and is called for n = 1, 2, ... in turn.
  template <class Longer>
  Match longest_match(Entry entry, int count, float* backoffs, Longer&& longer) const {
    Match match{};
    float zero = 0;  // unless some back-off is not finite
    for (int length = 1;; ++length) {
      match.log10_prob = entry.log10_prob;
      match.length = length;
      if (length == order_) break;
      backoffs[length - 1] = entry.backoff;
      zero *= entry.backoff;
      if (matters_later(entry.backoff)) match.kept = length;
      if (!entry.extends_left) break;
      if (length == count) {
        match.extends_left = true;
        break;
      }
      const std::optional<Entry> next = longer(length);
      if (!next) break;
      entry = *next;
    }
    require(!std::isnan(match.log10_prob + zero));
    return match;
  }

 private:
  [[noreturn]] void damaged() const {
    throw BadInput(source_.name + ": the file is damaged; copy or build it again");
  }

  Source source_;
  int order_;
};

}  // namespace mosescompat::lm
