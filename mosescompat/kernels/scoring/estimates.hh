// The formulas that full tables and rules on demand share. They round as in Moses.
#pragma once

#include <vector>

#include "common/span.hh"
#include "scoring/lexicon.hh"

namespace mosescompat::scoring {

// Fractional counts that should add up to the limit may fall just short of it.
inline bool is_below(float count, float limit) { return count < static_cast<float>(limit - 1e-5); }

// Fractions are rounded up, with Moses's two tolerances. The last factor is never used.
inline float good_turing_count(float count, const std::vector<float>& factors) {
  const bool is_discounted = count + 0.99999 + 1 < factors.size();
  return is_discounted ? count * factors[static_cast<int>(count + 0.99998)] : count;
}

// A word's part in a lexical weight (Koehn, Och and Marcu 2003): its mean probability given the
// words that its `links` lead to, which given(link) numbers.
template <class Given>
double lexical_factor(const Lexicon& lexicon, uint32_t word, uint32_t null_word,
                      Span<const Link> links, Given&& given) {
  if (links.empty()) return lexicon.probability(word, null_word);
  double sum = 0;
  for (const Link link : links) sum += lexicon.probability(word, given(link));
  return sum / links.size();
}

}  // namespace mosescompat::scoring
