// A view of the n-best lists of a tuning set. tuning/pool.py owns the arrays.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "common/span.hh"
#include "common/vocabulary.hh"

namespace mosescompat::tuning {

// A row is a translation. Weight vectors hold the dense features, then the sparse ones by id.
struct Lists {
  Span<const int64_t> starts;  // each list's first row, then the end; no list is empty
  size_t dense_width, statistics_width;
  const float* dense;
  const float* statistics;
  const int64_t* sparse_starts;
  const int64_t* sparse_ids;
  const float* sparse_values;

  size_t size() const { return starts.size() - 1; }
  size_t rows() const { return starts.back(); }
  const float* statistics_of(size_t row) const { return statistics + row * statistics_width; }

  template <class Visit>
  void for_each_feature(size_t row, Visit&& visit) const {
    for (size_t i = 0; i < dense_width; ++i) visit(i, dense[row * dense_width + i]);
    for (int64_t i = sparse_starts[row]; i < sparse_starts[row + 1]; ++i) {
      visit(dense_width + sparse_ids[i], sparse_values[i]);
    }
  }

  // Writes the model scores of the rows from `begin` to `end`.
  void model_scores(size_t begin, size_t end, const double* weights, double* scores) const {
    size_t row = begin;
    for (; row + 4 <= end; row += 4) score_rows<4>(row, weights, scores + (row - begin));
    for (; row < end; ++row) score_rows<1>(row, weights, scores + (row - begin));
  }

  void add_statistics(size_t row, double factor, std::vector<double>& totals) const {
    for (size_t i = 0; i < statistics_width; ++i) totals[i] += factor * statistics_of(row)[i];
  }

  // The summed statistics of each list's first row with the highest score.
  std::vector<double> totals_of_best(const double* scores) const {
    std::vector<double> totals(statistics_width);
    for (size_t list = 0; list < size(); ++list) {
      const double* best = std::max_element(scores + starts[list], scores + starts[list + 1]);
      add_statistics(best - scores, 1, totals);
    }
    return totals;
  }

  // For each row, a number that it shares with the rows of its list that are equal in the parts
  // asked for. A list's numbers count from its first row, in order of first sight.
  std::vector<int64_t> kinds(bool by_dense, bool by_sparse, bool by_statistics) const {
    std::vector<int64_t> kinds(rows());
    Vocabulary seen;
    std::string key;
    const auto add = [&](const auto* values, size_t count) {
      key.append(reinterpret_cast<const char*>(values), count * sizeof *values);
    };
    for (size_t list = 0; list < size(); ++list, seen.clear()) {
      for (int64_t row = starts[list]; row < starts[list + 1]; ++row, key.clear()) {
        if (by_dense) add(dense + row * dense_width, dense_width);
        if (by_statistics) add(statistics_of(row), statistics_width);
        if (by_sparse) {
          add(sparse_ids + sparse_starts[row], sparse_starts[row + 1] - sparse_starts[row]);
          add(sparse_values + sparse_starts[row], sparse_starts[row + 1] - sparse_starts[row]);
        }
        kinds[row] = starts[list] + seen.intern(key);
      }
    }
    return kinds;
  }

 private:
  // Even and odd features have a sum each, in one vector register. Additions take several cycles,
  // so several rows go side by side.
  template <size_t kRows>
  void score_rows(size_t first, const double* weights, double* scores) const {
    using Pair [[gnu::vector_size(2 * sizeof(double))]] = double;
    const float* values = dense + first * dense_width;
    Pair sums[kRows] = {};
    for (size_t i = 0; i + 1 < dense_width; i += 2) {
      for (size_t r = 0; r < kRows; ++r) {
        const float* pair = values + r * dense_width + i;
        sums[r] += Pair{weights[i], weights[i + 1]} * Pair{pair[0], pair[1]};
      }
    }
    for (size_t r = 0, row = first; r < kRows; ++r, ++row) {
      double even = sums[r][0], odd = sums[r][1];
      if (dense_width % 2) even += weights[dense_width - 1] * values[(r + 1) * dense_width - 1];
      for (int64_t at = sparse_starts[row]; at < sparse_starts[row + 1]; ++at) {
        odd += weights[dense_width + sparse_ids[at]] * sparse_values[at];
      }
      scores[r] = even + odd;
    }
  }
};

}  // namespace mosescompat::tuning
