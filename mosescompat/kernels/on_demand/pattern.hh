// Where runs of words, with gaps between them, stand in a corpus (Lopez 2008).
#pragma once

#include <algorithm>
#include <vector>

#include "common/suffix_search.hh"
#include "on_demand/corpus.hh"

namespace mosescompat::on_demand {

// Chooses at most so many of some rows, spread evenly. Suffixes are sorted, and so a sample of
// them has each context about as often as the corpus has.
class Sample {
 public:
  Sample(size_t rows, size_t most) : size_(std::min(rows, most)), stride_(double(rows) / size_) {}

  size_t size() const { return size_; }
  double stride() const { return stride_; }
  size_t operator[](size_t i) const { return (i + 0.5) * stride_; }

 private:
  size_t size_;
  double stride_;
};

// The words of some source sides, which differ only in their slots and gaps.
struct Pattern {
  uint32_t runs = 0, words = 0;
  const Pattern* head = nullptr;  // with several runs: all but the last
  const Pattern* tail = nullptr;  // and the last
  // A row for each place, with the position of each run. Those of one run are its suffixes.
  Span<const uint32_t> suffixes;
  std::vector<uint32_t> rows;
  double scale = 1;  // how many places of the corpus a row stands for

  size_t size() const { return runs > 1 ? rows.size() / runs : suffixes.size(); }
  const uint32_t* row(size_t i) const { return runs > 1 ? &rows[i * runs] : &suffixes[i]; }
  const Pattern& last_run() const { return tail ? *tail : *this; }
};

// The places of a longer pattern are sought among those of a shorter one. If that has more than
// `most_tries`, only so many are tried, and so no work grows with the corpus but for bisection.
class PatternFinder {
 public:
  PatternFinder(const Corpus& corpus, int span, size_t most_tries)
      : corpus_(corpus), span_(span), most_tries_(most_tries) {}

  Pattern empty() const { return {0, 0, nullptr, nullptr, corpus_.suffixes, {}}; }

  // `run` is empty, or one run.
  Pattern longer_run(const Pattern& run, uint32_t word) const {
    if (run.words == span_) return {};
    return {1,
            run.words + 1,
            nullptr,
            nullptr,
            narrow_suffixes(corpus_.source, run.suffixes, run.words, word),
            {}};
  }

  // `head`, a gap and `tail`. `parent` is the same without the last word.
  Pattern joined(const Pattern& head, const Pattern& tail, const Pattern& parent) const {
    Pattern found{head.runs + 1, head.words + tail.words, &head, &tail, {}, {}};
    const uint32_t last_word = word_of(tail, tail.words - 1);
    const auto cost = [&](const Pattern& from) { return std::pair(scale_from(from), from.size()); };
    if (cost(tail) < cost(parent)) {
      std::vector<uint32_t> row(found.runs);
      try_rows(tail, word_of(head.last_run(), 0), -int(span_), found, [&](const uint32_t* place) {
        size_t steps = std::max(most_tries_, kFewestSteps);
        row.back() = *place;
        find_before(head, *place + tail.words, row, steps, found.rows);
      });
    } else if (tail.words == 1) {
      try_rows(head, last_word, 1, found, [&](const uint32_t* row) { find_after(row, found); });
    } else {
      try_rows(parent, last_word, 1, found, [&](const uint32_t* row) {
        const uint32_t last = row[head.runs];
        if (!stands_at(tail, last) || last + tail.words - row[0] > span_) return;
        found.rows.insert(found.rows.end(), row, row + found.runs);
      });
    }
    thin(found);
    return found;
  }

 private:
  static constexpr size_t kFewestSteps = 100'000;  // only a sentence of repeats takes so many
  static constexpr size_t kPrefetched = 12, kWidestWindow = 32;

  Sample tries(const Pattern& from) const { return {from.size(), most_tries_}; }
  double scale_from(const Pattern& from) const { return from.scale * tries(from).stride(); }

  // Most rows fail at once: `word` is not in the `span_` words from `offset` after their last run's
  // position. Reading those takes longer than all else, so the loops overlap their cache misses.
  template <class Visit>
  void try_rows(const Pattern& from, uint32_t word, int offset, Pattern& found,
                Visit&& visit) const {
    const Sample sample = tries(from);
    const int64_t size = corpus_.source.size();
    std::vector<uint32_t> windows(sample.size() + kPrefetched);
    for (size_t i = 0; i < sample.size(); ++i) {
      const int64_t last = from.row(sample[i])[from.runs - 1];
      corpus_.require(last < size);
      windows[i] = std::max<int64_t>(std::min(last + offset, size - span_), 0);
    }
    const bool has_windows = span_ <= kWidestWindow && span_ <= size;
    for (size_t i = 0; i < sample.size(); ++i) {
      if (has_windows) {
        const uint32_t *window = &corpus_.source[windows[i]],
                       *ahead = &corpus_.source[windows[i + kPrefetched]];
        __builtin_prefetch(ahead), __builtin_prefetch(ahead + span_ - 1);
        if (std::count(window, window + span_, word) == 0) continue;
      }
      visit(from.row(sample[i]));
    }
    found.scale = scale_from(from);
    found.rows.shrink_to_fit();
  }

  uint32_t word_of(const Pattern& run, uint32_t i) const {
    return corpus_.word_at(size_t{run.suffixes[0]} + i);
  }

  bool stands_at(const Pattern& run, uint32_t position) const {
    for (uint32_t i = 0; i < run.words; ++i) {
      if (corpus_.word_at(size_t{position} + i) != word_of(run, i)) return false;
    }
    return true;
  }

  bool is_gap(uint32_t begin, uint32_t end) const {
    return corpus_.gaps[begin] & gap_bit(end - begin);
  }

  // `row` is a place of the head, and the tail has one word.
  void find_after(const uint32_t* row, Pattern& found) const {
    const Pattern& head = *found.head;
    const uint32_t gap = row[head.runs - 1] + head.last_run().words,
                   sought = word_of(*found.tail, 0);
    for (uint32_t at = gap; at - row[0] < span_; ++at) {
      const uint32_t word = corpus_.word_at(at);
      if (word == kSentenceEnd) return;
      if (word != sought || at == gap || !is_gap(gap, at)) continue;
      found.rows.insert(found.rows.end(), row, row + head.runs);
      found.rows.push_back(at);
    }
  }

  // Fills `row` in every way with the runs of `head`. It has the later ones, which reach to `end`.
  void find_before(const Pattern& head, uint32_t end, std::vector<uint32_t>& row, size_t& steps,
                   std::vector<uint32_t>& rows) const {
    const Pattern& run = head.last_run();
    const uint32_t next = row[head.runs], first_word = word_of(run, 0);
    for (uint32_t at = next; at-- > 0 && end - at <= span_ && steps > 0;) {
      --steps;
      const uint32_t word = corpus_.source[at], gap = at + run.words;
      if (word == kSentenceEnd) return;
      if (word != first_word || gap >= next || !stands_at(run, at) || !is_gap(gap, next)) continue;
      row[head.runs - 1] = at;
      if (head.head) {
        find_before(*head.head, end, row, steps, rows);
      } else {
        rows.insert(rows.end(), row.begin(), row.end());
      }
    }
  }

  // Keeps no more rows than will be tried.
  void thin(Pattern& found) const {
    if (found.size() <= most_tries_) return;
    const Sample sample = tries(found);
    std::vector<uint32_t> kept;
    kept.reserve(sample.size() * found.runs);
    for (size_t i = 0; i < sample.size(); ++i) {
      const uint32_t* row = found.row(sample[i]);
      kept.insert(kept.end(), row, row + found.runs);
    }
    found.scale = scale_from(found);
    found.rows = std::move(kept);
  }

  const Corpus& corpus_;
  const uint32_t span_;
  const size_t most_tries_;
};

}  // namespace mosescompat::on_demand
