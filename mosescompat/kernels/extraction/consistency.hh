// The one way to find spans that are consistent with an alignment (Och and Ney 2004).
#pragma once

#include <algorithm>
#include <climits>

#include "formats/sentence_pair.hh"

namespace mosescompat {

// Where a growing set of target words, continuous or not, is linked to.
class Projection {
 public:
  explicit Projection(const Alignment& alignment) : alignment_(alignment) {}

  // No word may be added twice.
  void add(Interval target) {
    for (const Link link : alignment_.links_of_target(target)) {
      hull_ = {std::min<int>(hull_.begin, link.source), std::max(hull_.end, link.source + 1)};
      ++links_;
    }
  }

  // Source blocks that hold all of these links are consistent if they hold no more than these.
  int links() const { return links_; }

  // From the first linked source word to the last. Meaningless without links.
  Interval hull() const { return hull_; }

  bool is_consistent() const { return links_ > 0 && alignment_.count_in_source(hull_) == links_; }

 private:
  const Alignment& alignment_;
  Interval hull_{INT_MAX, 0};
  int links_ = 0;
};

constexpr Interval kAnywhere{0, INT_MAX};

// Calls visit(target, tight, loose) for each consistent target span `within` those words, by begin
// and then by end. Its source span starts and ends anywhere between `tight` and `loose`, which adds
// the unaligned words on each side that `max_length` has room for.
template <class Visit>
void for_each_consistent_span(const SentencePair& pair, int max_length, Visit&& visit,
                              Interval within = kAnywhere) {
  const int last_end = std::min(within.end, pair.target.size());
  for (int begin = std::max(within.begin, 0); begin < last_end; ++begin) {
    Projection projection(pair.alignment);
    for (int end = begin + 1; end <= last_end && end - begin <= max_length; ++end) {
      projection.add({end - 1, end});
      if (!projection.is_consistent()) continue;
      const Interval tight = projection.hull();
      if (tight.size() > max_length) break;
      Interval loose = tight;
      while (tight.end - loose.begin < max_length && pair.is_free_source(loose.begin - 1))
        --loose.begin;
      while (loose.end - tight.begin < max_length && pair.is_free_source(loose.end)) ++loose.end;
      visit(Interval{begin, end}, tight, loose);
    }
  }
}

// Calls visit(source, target) for each phrase pair, in the order of Moses's `extract`.
template <class Visit>
void for_each_phrase_pair(const SentencePair& pair, int max_length, Visit&& visit,
                          Interval within = kAnywhere) {
  const auto visit_sources = [&](Interval target, Interval tight, Interval loose) {
    for (int begin = tight.begin; begin >= loose.begin; --begin) {
      for (int end = tight.end; end <= loose.end && end - begin <= max_length; ++end) {
        visit(Interval{begin, end}, target);
      }
    }
  };
  for_each_consistent_span(pair, max_length, visit_sources, within);
}

}  // namespace mosescompat
