// Merges the two directions of a word alignment, by the heuristics of Koehn et al. (2005).
#pragma once

#include <algorithm>
#include <set>
#include <string>

#include "alignment/bal.hh"

namespace mosescompat::alignment {

// As Heuristic in training/symmetrize.py.
struct Heuristic {
  std::string method;
  bool diagonal, final, both_uncovered;
};

struct TargetFirst {
  bool operator()(Point a, Point b) const {
    return Point(a.second, a.first) < Point(b.second, b.first);
  }
};

// Adds to the agreed points those of one direction that align a further word.
inline Points grow(Points of_source, const Points& of_target, const Points& agreed,
                   const Heuristic& heuristic) {
  // In (source, target). The first neighbour to cover a word wins it, so the order is Moses's.
  constexpr int kSteps[][2] = {{0, -1},  {-1, 0}, {0, 1},  {1, 0},
                               {-1, -1}, {1, -1}, {-1, 1}, {1, 1}};
  Points proposed = of_source, chosen;
  proposed.insert(proposed.end(), of_target.begin(), of_target.end());
  std::sort(proposed.begin(), proposed.end());
  size_t length = 0;
  for (const auto& [i, j] : proposed) length = std::max<size_t>({length, i, j});
  std::vector<char> sources(length + 1), targets(length + 1);  // whether a word is covered
  const auto choose = [&](Point point, int most_covered) {
    if (sources[point.first] + targets[point.second] > most_covered) return false;
    sources[point.first] = targets[point.second] = true;
    chosen.push_back(point);
    return true;
  };
  for (const Point& point : agreed) choose(point, 2);

  // Moses scans all points until none is added. A second visit can add nothing, so we make one:
  // a point that is added behind the scan waits for its next round.
  std::set<Point, TargetFirst> waiting(agreed.begin(), agreed.end());
  for (auto at = waiting.begin(); !waiting.empty(); at = waiting.erase(at)) {
    if (at == waiting.end()) at = waiting.begin();
    for (int step = 0; step < (heuristic.diagonal ? 8 : 4); ++step) {
      const Point next(at->first + kSteps[step][0], at->second + kSteps[step][1]);
      const bool is_proposed = std::binary_search(proposed.begin(), proposed.end(), next);
      if (is_proposed && choose(next, 1)) waiting.insert(next);
    }
  }

  if (heuristic.final) {
    std::sort(of_source.begin(), of_source.end(), TargetFirst());
    for (const Point& point : of_target) choose(point, !heuristic.both_uncovered);
    for (const Point& point : of_source) choose(point, !heuristic.both_uncovered);
  }
  std::sort(chosen.begin(), chosen.end(), TargetFirst());
  return chosen;
}

// The merged points, in the order in which Moses lists them.
inline Points symmetrize(const Points& of_source, const Points& of_target,
                         const Heuristic& heuristic) {
  if (heuristic.method == "srctotgt") return of_source;
  if (heuristic.method == "tgttosrc") return of_target;
  Points sorted = of_source, agreed, united = of_source;
  std::sort(sorted.begin(), sorted.end());
  for (const Point& point : of_target) {
    (std::binary_search(sorted.begin(), sorted.end(), point) ? agreed : united).push_back(point);
  }
  if (heuristic.method == "union") return united;
  std::sort(agreed.begin(), agreed.end());
  return heuristic.method == "intersect" ? agreed : grow(of_source, of_target, agreed, heuristic);
}

}  // namespace mosescompat::alignment
