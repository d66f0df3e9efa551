// The corpus score along a line through weight space, exactly (Och, 2003).
#pragma once

#include <algorithm>
#include <vector>

#include "common/fixed_ties.hh"
#include "tuning/lists.hh"
#include "tuning/objective.hh"

namespace mosescompat::tuning {

// At step x, a row's model score is intercepts[row] + x * slopes[row]. The rows that are ever best
// in their list form the upper hull of the points (slope, intercept). Quickhull finds it in a few
// passes with no sort, since it has only a handful of corners.
class Envelope {
 public:
  Envelope(const Lists& lists, const double* intercepts, const double* slopes)
      : lists_(lists), intercepts_(intercepts), slopes_(slopes), totals_(lists.statistics_width) {
    for (size_t list = 0; list < lists.size(); ++list) {
      add_list(lists.starts[list], lists.starts[list + 1]);
    }
    fixed_ties::sort(changes_.begin(), changes_.end(),
                     [](const Change& a, const Change& b) { return a.step < b.step; });
  }

  // The rising steps at which some best row changes, and the scores before, between and after.
  void sweep(const Objective& objective, std::vector<double>& steps,
             std::vector<double>& scores) const {
    std::vector<double> totals = totals_;
    for (const Change& change : changes_) {
      if (steps.empty() || change.step != steps.back()) {
        scores.push_back(objective(totals.data()));
        steps.push_back(change.step);
      }
      lists_.add_statistics(change.to, 1, totals);
      lists_.add_statistics(change.from, -1, totals);
    }
    scores.push_back(objective(totals.data()));
  }

 private:
  struct Change {
    double step;
    uint32_t from, to;
  };

  void add_list(uint32_t begin, uint32_t end) {
    reserve(end - begin);
    uint32_t left = begin, right = begin;
    for (uint32_t row = begin; row < end; ++row) {
      rows_[row - begin] = row;
      const auto above = [&](uint32_t other) {
        return slopes_[row] == slopes_[other] && intercepts_[row] > intercepts_[other];
      };
      if (slopes_[row] < slopes_[left] || above(left)) left = row;
      if (slopes_[row] > slopes_[right] || above(right)) right = row;
    }
    lists_.add_statistics(left, 1, totals_);
    if (left != right) add_between(left, right, 0, end - begin);
  }

  // `left` and `right` are corners, and any corners between them are among rows_[begin, end).
  void add_between(uint32_t left, uint32_t right, size_t begin, size_t end) {
    reserve(2 * end - begin);
    const double run = slopes_[right] - slopes_[left];
    const double rise = intercepts_[right] - intercepts_[left];
    size_t kept = end;
    uint32_t peak = left;
    double peak_height = 0;
    for (size_t i = begin; i < end; ++i) {
      const uint32_t row = rows_[i];
      const double along = slopes_[row] - slopes_[left];
      const double height = (intercepts_[row] - intercepts_[left]) * run - rise * along;
      const bool outside = (height > 0) & (along > 0) & (along < run);
      rows_[kept] = row;
      kept += outside;
      if (outside & (height > peak_height)) peak = row, peak_height = height;
    }
    if (kept == end) return changes_.push_back({-rise / run, left, right});
    add_between(left, peak, end, kept);
    add_between(peak, right, end, kept);
  }

  void reserve(size_t size) {
    if (rows_.size() < size) rows_.resize(2 * size);
  }

  const Lists& lists_;
  const double* intercepts_;
  const double* slopes_;
  std::vector<double> totals_;  // of the rows that are best at minus infinity
  std::vector<Change> changes_;
  std::vector<uint32_t> rows_;  // a stack of the rows still in question, one run for each level
};

}  // namespace mosescompat::tuning
