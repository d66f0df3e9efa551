// The updates of batch k-best MIRA (Cherry and Foster, 2012).
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "tuning/lists.hh"
#include "tuning/objective.hh"

namespace mosescompat::tuning {

struct MiraSettings {
  double largest_step, decay;
  bool model_background, safe_hope;
};

class Mira {
 public:
  // `length_factors` turns statistics into a reference length in words, by a dot product.
  Mira(const Lists& lists, Objective objective, const std::vector<double>& length_factors,
       std::vector<double> weights, MiraSettings settings)
      : lists_(lists),
        objective_(std::move(objective)),
        settings_(settings),
        weights_(std::move(weights)),
        late_changes_(weights_.size()),
        difference_(weights_.size()),
        background_(lists.statistics_width, 1),
        totals_(lists.statistics_width) {
    for (size_t i = 0; i < length_factors.size(); ++i) {
      if (length_factors[i] != 0) length_terms_.emplace_back(i, length_factors[i]);
    }
    collect_kinds();
  }

  // Learns from these lists in turn. Returns the number of updates and their summed loss.
  std::pair<size_t, double> learn(Span<const int64_t> order) {
    const size_t before = updates_;
    double loss = 0;
    for (size_t i = 0; i < order.size(); ++i) {
      if (i + 1 < order.size()) prefetch(order[i + 1]);
      loss += learn_from(order[i]);
    }
    return {updates_ - before, loss};
  }

  // The mean of the first weights and those after each update.
  std::vector<double> average() const {
    std::vector<double> mean = weights_;
    for (size_t i = 0; i < mean.size(); ++i) mean[i] -= late_changes_[i] / (updates_ + 1);
    return mean;
  }

 private:
  static constexpr double kSafeRatio = 5;  // of the model's influence on hope to the metric's

  void collect_kinds() {
    const std::vector<int64_t> kinds = lists_.kinds(false, false, true);
    for (size_t list = 0; list < lists_.size(); ++list) {
      uint32_t seen = 0;
      for (int64_t row = lists_.starts[list]; row < lists_.starts[list + 1]; ++row) {
        kinds_.push_back(kinds[row] - lists_.starts[list]);
        if (kinds_.back() < seen) continue;
        kind_statistics_.insert(kind_statistics_.end(), lists_.statistics_of(row),
                                lists_.statistics_of(row + 1));
        ++seen;
      }
      kind_starts_.push_back(kind_statistics_.size());
    }
  }

  // Lists that are taken in random order come from memory, not from the cache. Always inlined,
  // or GCC finds that the call has no effect and drops it.
  [[gnu::always_inline]] void prefetch(size_t list) const {
    const size_t begin = lists_.starts[list], end = lists_.starts[list + 1];
    prefetch(lists_.dense, begin * lists_.dense_width, end * lists_.dense_width);
    prefetch(lists_.sparse_starts, begin, end);
    prefetch(kinds_.data(), begin, end);
    prefetch(kind_statistics_.data(), kind_starts_[list], kind_starts_[list + 1]);
  }

  template <class T>
  [[gnu::always_inline]] static void prefetch(const T* items, size_t begin, size_t end) {
    constexpr size_t kCacheLine = 64;
    for (size_t i = begin; i < end; i += kCacheLine / sizeof(T))
      __builtin_prefetch(items + i, 0, 2);
  }

  // A row's score within the background corpus, times that corpus's length (Chiang et al., 2008).
  double gain(const float* statistics) {
    for (size_t i = 0; i < totals_.size(); ++i) totals_[i] = background_[i] + statistics[i];
    double length = 0;
    for (const auto& [column, factor] : length_terms_) length += factor * totals_[column];
    return objective_(totals_.data()) * length;
  }

  // The first entry that is best by these multiples of model score and gain.
  size_t best(double model_factor, double gain_factor) const {
    size_t best = 0;
    double highest = -INFINITY;
    for (size_t i = 0; i < models_.size(); ++i) {
      const double value = model_factor * models_[i] + gain_factor * gains_[i];
      if (value > highest) best = i, highest = value;
    }
    return best;
  }

  void score_rows(size_t list, size_t begin, size_t end) {
    models_.resize(end - begin);
    lists_.model_scores(begin, end, weights_.data(), models_.data());
    kind_gains_.resize(end - begin);
    double* next = kind_gains_.data();
    for (size_t at = kind_starts_[list]; at < kind_starts_[list + 1]; at += totals_.size()) {
      *next++ = gain(&kind_statistics_[at]);
    }
    gains_.resize(end - begin);
    for (size_t row = begin; row < end; ++row) gains_[row - begin] = kind_gains_[kinds_[row]];
  }

  double learn_from(size_t list) {
    const size_t begin = lists_.starts[list];
    score_rows(list, begin, lists_.starts[list + 1]);
    size_t hope = best(1, 1);
    if (settings_.safe_hope && kSafeRatio * std::abs(gains_[hope]) < std::abs(models_[hope])) {
      hope = best(kSafeRatio * std::abs(gains_[hope] / models_[hope]), 1);
    }
    const size_t fear = best(1, -1);
    if (gains_[hope] <= gains_[fear]) return 0;

    const size_t chosen = begin + (settings_.model_background ? best(1, 0) : hope);
    const float* statistics =
        &kind_statistics_[kind_starts_[list] + kinds_[chosen] * totals_.size()];
    for (size_t i = 0; i < background_.size(); ++i) {
      background_[i] = background_[i] * settings_.decay + statistics[i];
    }
    const double loss = gains_[hope] - gains_[fear] - (models_[hope] - models_[fear]);
    if (loss <= 0) return 0;
    update(begin + hope, begin + fear, loss);
    return loss;
  }

  void update(size_t hope, size_t fear, double loss) {
    double norm = 0;
    const auto add = [&](size_t feature, double value) {
      norm += value * (2 * difference_[feature] + value);
      difference_[feature] += value;
    };
    lists_.for_each_feature(hope, add);
    lists_.for_each_feature(fear, [&](size_t feature, double value) { add(feature, -value); });
    const double step = norm > 0 ? std::min(settings_.largest_step, loss / norm) : 0;
    ++updates_;
    for (const size_t row : {hope, fear}) {
      lists_.for_each_feature(row, [&](size_t feature, double) {
        const double change = step * std::exchange(difference_[feature], 0);
        weights_[feature] += change;
        late_changes_[feature] += updates_ * change;
      });
    }
  }

  const Lists& lists_;
  const Objective objective_;
  const MiraSettings settings_;
  std::vector<std::pair<size_t, double>> length_terms_;  // the factors that are not zero
  std::vector<double> weights_;
  std::vector<double> late_changes_;  // each change times the weight vectors that came before it
  std::vector<double> difference_;    // all zero between updates
  std::vector<double> background_;    // the decaying corpus in which a translation is scored
  std::vector<double> totals_, models_, gains_, kind_gains_;
  // Many rows of a list have the same statistics, so each kind of them is scored once.
  std::vector<uint32_t> kinds_;         // of each row, counted within its list
  std::vector<float> kind_statistics_;  // of every kind, list after list
  std::vector<size_t> kind_starts_{0};  // where each list's begin there
  size_t updates_ = 0;
};

}  // namespace mosescompat::tuning
