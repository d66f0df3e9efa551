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
  Mira(const Lists& lists, Objective objective, std::vector<double> length_factors,
       std::vector<double> weights, MiraSettings settings)
      : lists_(lists),
        objective_(std::move(objective)),
        settings_(settings),
        length_factors_(std::move(length_factors)),
        weights_(std::move(weights)),
        late_changes_(weights_.size()),
        difference_(weights_.size()),
        background_(lists.statistics_width, 1),
        totals_(lists.statistics_width),
        kinds_(lists.kinds(false, false, true)),
        examples_(lists.rows(), kNoRow) {
    for (size_t row = 0; row < lists.rows(); ++row) examples_[kinds_[row]] = row;
  }

  // Learns from these lists in turn. Returns the number of updates and their summed loss.
  std::pair<size_t, double> learn(Span<const int64_t> order) {
    const size_t before = updates_;
    double loss = 0;
    for (size_t i = 0; i < order.size(); ++i) {
      if (i + 1 < order.size()) lists_.prefetch(order[i + 1]);
      loss += learn(lists_.starts[order[i]], lists_.starts[order[i] + 1]);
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
  static constexpr size_t kNoRow = SIZE_MAX;
  static constexpr double kSafeRatio = 5;  // of the model's influence on hope to the metric's

  // A row's score within the background corpus, times that corpus's length (Chiang et al., 2008).
  double gain(size_t row) {
    const float* statistics = lists_.statistics_of(row);
    double length = 0;
    for (size_t i = 0; i < totals_.size(); ++i) {
      totals_[i] = background_[i] + statistics[i];
      length += length_factors_[i] * totals_[i];
    }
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

  double learn(size_t begin, size_t end) {
    models_.resize(end - begin);
    gains_.resize(end - begin);
    kind_gains_.clear();
    for (size_t kind = begin; kind < end && examples_[kind] != kNoRow; ++kind) {
      kind_gains_.push_back(gain(examples_[kind]));
    }
    for (size_t row = begin; row < end; ++row) {
      models_[row - begin] = lists_.model_score(row, weights_.data());
      gains_[row - begin] = kind_gains_[kinds_[row] - begin];
    }
    size_t hope = best(1, 1);
    if (settings_.safe_hope && kSafeRatio * std::abs(gains_[hope]) < std::abs(models_[hope])) {
      hope = best(kSafeRatio * std::abs(gains_[hope] / models_[hope]), 1);
    }
    const size_t fear = best(1, -1);
    if (gains_[hope] <= gains_[fear]) return 0;

    for (double& statistic : background_) statistic *= settings_.decay;
    lists_.add_statistics(begin + (settings_.model_background ? best(1, 0) : hope), 1, background_);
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
  const std::vector<double> length_factors_;
  std::vector<double> weights_;
  std::vector<double> late_changes_;  // each change times the weight vectors that came before it
  std::vector<double> difference_;    // all zero between updates
  std::vector<double> background_;    // the decaying corpus in which a translation is scored
  std::vector<double> totals_, models_, gains_, kind_gains_;
  // Many rows of a list have the same statistics, so one example of each kind is scored.
  const std::vector<int64_t> kinds_;
  std::vector<size_t> examples_;
  size_t updates_ = 0;
};

}  // namespace mosescompat::tuning
