// The n-gram lines of an ARPA file: `probability word... [back-off]`.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/numbers.hh"
#include "common/text.hh"
#include "lm/stored_model.hh"

namespace mosescompat::lm {

struct Weights {
  float log10_prob, backoff;
};

struct NgramBatch {
  int order;
  std::vector<WordId> reversed;  // `order` words for each n-gram, its last word first
  std::vector<Weights> weights;
  std::optional<size_t> first_positive;  // line whose log probability was above 0, and is now 0
};

template <class FindWord>
NgramBatch parse_ngrams(std::string_view chunk, int order, bool highest, FindWord&& find_word) {
  NgramBatch batch{order, {}, {}, {}};
  const auto malformed = [&] {
    return BadInput("expected a log probability, " + std::to_string(order) +
                    (order == 1 ? " word" : " words") + (highest ? "" : " and perhaps a back-off"));
  };
  size_t lines = 0;
  for_each_line(chunk, [&](std::string_view line) {
    ++lines;
    const std::string_view first = pop_token(line);
    if (first.empty()) return;
    Weights weights{parse_float(first), kIsNoContext};
    if (weights.log10_prob > 0) {
      weights.log10_prob = 0;
      if (!batch.first_positive) batch.first_positive = lines - 1;
    }
    WordId words[NgramModel::kMaxOrder];
    for (int i = order; i-- > 0;) {
      const std::string_view word = pop_token(line);
      if (word.empty()) throw malformed();
      words[i] = find_word(word);
    }
    if (const std::string_view last = pop_token(line); !last.empty()) {
      if (!trim(line).empty()) throw malformed();
      const float backoff = parse_float(last);
      if (!std::isfinite(backoff)) throw BadInput(quoted(last) + " is not a usable back-off");
      if (backoff != 0 && highest && order > 1) throw malformed();
      if (backoff != 0) weights.backoff = backoff;
    }
    batch.reversed.insert(batch.reversed.end(), words, words + order);
    batch.weights.push_back(weights);
  });
  return batch;
}

}  // namespace mosescompat::lm
