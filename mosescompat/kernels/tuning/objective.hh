// From summed statistics to a score, where more is better. tuning/metrics.py gives the layouts.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace mosescompat::tuning {

enum class Formula { kBleu, kErrorRate, kPer, kChrF };

// One metric of a weighted sum. Its statistics begin at `offset`.
struct Term {
  Formula formula;
  size_t offset;
  double weight, beta;

  double score(const double* totals) const {
    const double* s = totals + offset;
    switch (formula) {
      case Formula::kBleu: {
        const double matches = s[0] * s[2] * s[4] * s[6];
        if (matches <= 0) return 0;
        const double precision = std::sqrt(std::sqrt(matches / (s[1] * s[3] * s[5] * s[7])));
        return s[1] < s[8] ? precision * std::exp(1 - s[8] / s[1]) : precision;
      }
      case Formula::kErrorRate:
        return s[1] > 0 ? 1 - s[0] / s[1] : 1;
      case Formula::kPer:
        return s[2] > 0 ? (s[0] - std::max(0.0, s[1] - s[2])) / s[2] : 0;
      case Formula::kChrF:
        break;
    }
    double precision = 0, recall = 0, orders = 0;
    for (const double* end = s + 18; s < end; s += 3) {
      if (s[0] <= 0 || s[1] <= 0) continue;
      precision += s[2] / s[0];
      recall += s[2] / s[1];
      ++orders;
    }
    if (precision <= 0) return 0;
    return (1 + beta * beta) * precision * recall / (beta * beta * precision + recall) / orders;
  }
};

struct Objective {
  std::vector<Term> terms;

  double operator()(const double* totals) const {
    double sum = 0;
    for (const Term& term : terms) sum += term.weight * term.score(totals);
    return sum;
  }
};

}  // namespace mosescompat::tuning
