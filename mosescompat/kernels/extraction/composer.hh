// Composes the minimal rules of a tree into larger ones (Galley et al. 2006).
#pragma once

#include <optional>
#include <vector>

namespace mosescompat {

// A minimal rule is a `Node`, whose `holes` are the indices of the nodes that fill its
// non-terminals, from left to right. Reuse one object to save allocations.
class Composer {
 public:
  static constexpr size_t kMostNodes = 20'000;  // it may recurse once for each

  // Calls visit(holes) for each rule that grows from `root`, which has this `size`.
  // grow(size, node) gives the size with that node filled in, or nothing if that is too large.
  template <class Node, class Size, class Grow, class Visit>
  void for_each(const std::vector<Node>& nodes, const Node& root, Size size, Grow&& grow,
                Visit&& visit) {
    undecided_.assign(root.holes.rbegin(), root.holes.rend());
    staying_.clear();
    decide(nodes, size, grow, visit);
  }

 private:
  // The leftmost undecided hole either stays, or is filled with its minimal rule.
  template <class Node, class Size, class Grow, class Visit>
  void decide(const std::vector<Node>& nodes, Size size, Grow& grow, Visit& visit) {
    if (undecided_.empty()) return visit(staying_);
    const int hole = undecided_.back();
    undecided_.pop_back();

    staying_.push_back(hole);
    decide(nodes, size, grow, visit);
    staying_.pop_back();

    if (const std::optional<Size> filled = grow(size, nodes[hole])) {
      const std::vector<int>& below = nodes[hole].holes;
      undecided_.insert(undecided_.end(), below.rbegin(), below.rend());
      decide(nodes, *filled, grow, visit);
      undecided_.resize(undecided_.size() - below.size());
    }
    undecided_.push_back(hole);
  }

  std::vector<int> staying_;    // holes, from left to right
  std::vector<int> undecided_;  // the holes to their right, the leftmost last
};

}  // namespace mosescompat
