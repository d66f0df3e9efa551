// A table whose rules are extracted from a corpus when a search first asks for them.
#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>

#include "formats/reordering_scores.hh"
#include "on_demand/scorer.hh"

namespace mosescompat::on_demand {

// What all tables over one index share.
struct Index {
  Corpus corpus;
  Recipe recipe;
  std::function<std::unique_ptr<Extractor>()> new_extractor;
  std::shared_ptr<void> owner;  // of the arrays
};

// It remembers every pattern with its places and rules, which depend on nothing but the pattern.
// So threads can work on them outside the lock, and it does not matter which is first.
//
// A Node is a pattern's number and a Shape.
class Table final : public RuleTable {
 public:
  explicit Table(std::shared_ptr<const Index> index)
      : index_(std::move(index)),
        recipe_(index_->recipe),
        finder_(index_->corpus, recipe_.limits.span,
                recipe_.sample ? size_t{recipe_.sample} * kTriesForAPlace : SIZE_MAX) {
    known_.push_back({finder_.empty(), nullptr});
  }

  const std::shared_ptr<const Index>& index() const { return index_; }
  size_t remembered_bytes() const { return remembered_bytes_; }

  size_t score_count() const override { return kScoreCount; }
  bool is_hierarchical() const override { return recipe_.is_hierarchical(); }
  bool has_gaps() const override { return has_source_gaps() || recipe_.has_target_gaps; }
  bool has_source_gaps() const override { return recipe_.limits.gaps > 0; }

  SymbolId find_symbol(std::string_view text) const override {
    return index_->corpus.vocabulary.find(text);
  }
  std::string_view symbol_text(SymbolId symbol) const override {
    return index_->corpus.vocabulary[symbol];
  }

  Node root() const override { return node_of(kEmpty, {}); }

  Node step(Node node, SymbolId symbol) const override {
    if (symbol == kNoSymbol || symbol == kSentenceEnd) return kNoNode;
    const Shape shape = shape_of(node);
    if (symbol == kGap) {
      const bool may_follow = shape.last() == Shape::kRun || shape.last() == Shape::kSlot;
      const Shape gapped = shape.then(Shape::kGap);
      const bool fits = may_follow && gapped.count(Shape::kGap) <= recipe_.limits.gaps;
      return fits && has_room(pattern_of(node), gapped) ? node_of(pattern_of(node), gapped)
                                                        : kNoNode;
    }
    if (!has_room(pattern_of(node), shape)) return kNoNode;
    const bool starts_run = shape.last() != Shape::kRun;
    const uint32_t next = follow(pattern_of(node), symbol, starts_run);
    return next == kAbsent ? kNoNode : node_of(next, starts_run ? shape.then(Shape::kRun) : shape);
  }

  void nonterminal_branches(Node node, std::vector<Branch>& branches) const override {
    branches.clear();
    const Shape shape = shape_of(node);
    if (shape.last() != Shape::kSlot && shape.count(Shape::kSlot) < recipe_.limits.slots &&
        has_room(pattern_of(node), shape)) {
      branches.push_back({kSlot, node_of(pattern_of(node), shape.then(Shape::kSlot))});
    }
  }

  void rules(Node node, std::vector<TableRule>& found, Arena& scratch) const override {
    static constexpr std::array<SymbolId, 2> kLabels{kLabel, kLabel};
    const Shape shape = shape_of(node);
    const Span<const SymbolId> labels(kLabels.data(),
                                      is_hierarchical() ? 1 + shape.count(Shape::kGap) : 0);
    const RuleSet& set = rule_set(node);
    TextBuffer property;
    found.clear();
    set.for_each(shape, [&](const RuleSet::Group&, size_t at, auto target, auto links) {
      found.push_back({target, labels, links, set.entries[at].scores.data(), {}, {}});
      if (!recipe_.reordering) return;
      property.clear();
      property << trim(kReorderingProperty);
      append_orientations(property, set.orientations[at], recipe_.reordering_smoothing);
      found.back().properties = scratch.copy_text((property << "}}").view());
    });
  }

  static Shape shape_of(Node node) { return {uint32_t(node)}; }

  // The rules of the node's pattern, in all shapes.
  const RuleSet& rule_set(Node node) const {
    std::unique_lock lock(mutex_);
    Known& known = known_[pattern_of(node)];
    if (pattern_of(node) == kEmpty) return no_rules_;
    if (known.rules) return *known.rules;
    std::unique_ptr<Workbench> bench;
    if (!idle_benches_.empty()) bench = std::move(idle_benches_.back()), idle_benches_.pop_back();
    lock.unlock();

    if (!bench) bench = std::make_unique<Workbench>(*index_);
    bench->tally.count(known.pattern);
    auto made = std::make_unique<RuleSet>(bench->scorer.score(bench->tally));

    lock.lock();
    idle_benches_.push_back(std::move(bench));
    if (!known.rules) remembered_bytes_ += (known.rules = std::move(made))->bytes();
    return *known.rules;
  }

 private:
  // A pattern with gaps matches at few of the places where a part of it does.
  static constexpr size_t kTriesForAPlace = 16;
  static constexpr uint32_t kEmpty = 0, kAbsent = UINT32_MAX;

  struct Known {
    Pattern pattern;
    std::unique_ptr<const RuleSet> rules;
  };

  struct Edge {
    uint32_t from, word;
    bool starts_run;
    uint32_t to;
  };

  struct Workbench {
    explicit Workbench(const Index& index)
        : tally(index.corpus, index.recipe, index.new_extractor()), scorer(index.recipe) {}
    Tally tally;
    Scorer scorer;
  };

  static Node node_of(uint32_t pattern, Shape shape) { return Node{pattern} << 32 | shape.bits; }
  static uint32_t pattern_of(Node node) { return node >> 32; }

  const Pattern& pattern(uint32_t id) const {
    const std::lock_guard lock(mutex_);
    return known_[id].pattern;
  }

  // For one more word or slot.
  bool has_room(uint32_t id, Shape shape) const {
    const SourceLimits& limits = recipe_.limits;
    const int symbols = pattern(id).words + shape.count(Shape::kSlot);
    return symbols < (shape.count(Shape::kGap) ? limits.gapped_symbols : limits.symbols);
  }

  // The pattern with one more word, or kAbsent if it has no place.
  uint32_t follow(uint32_t from, uint32_t word, bool starts_run) const {
    const uint64_t hash = mix(mix(starts_run, from), word);
    const auto is_sought = [&](uint32_t at) {
      const Edge& edge = edges_[at];
      return edge.from == from && edge.word == word && edge.starts_run == starts_run;
    };
    std::unique_lock lock(mutex_);
    if (const uint32_t at = edge_index_.find(hash, is_sought); at != HashIndex::kAbsent) {
      return edges_[at].to;
    }
    lock.unlock();
    Pattern found = find(pattern(from), word, starts_run);

    lock.lock();
    const uint32_t at = edge_index_.find_or_insert(hash, edges_.size(), is_sought);
    if (at < edges_.size()) return edges_[at].to;
    edges_.push_back({from, word, starts_run, found.size() ? uint32_t(known_.size()) : kAbsent});
    remembered_bytes_ += 3 * sizeof(Edge);  // with its part of the index
    if (found.size() == 0) return kAbsent;
    remembered_bytes_ += sizeof(Known) + found.rows.size() * sizeof found.rows[0];
    known_.push_back({std::move(found), nullptr});
    return edges_[at].to;
  }

  Pattern find(const Pattern& parent, uint32_t word, bool starts_run) const {
    const Pattern* head = starts_run ? &parent : parent.head;
    if (!head || head->runs == 0) return finder_.longer_run(parent, word);
    uint32_t tail = kEmpty;
    for (uint32_t i = 0; !starts_run && i < parent.tail->words; ++i) {
      tail = follow(tail, index_->corpus.word_at(parent.tail->suffixes[0] + i), i == 0);
      index_->corpus.require(tail != kAbsent);
    }
    tail = follow(tail, word, starts_run);
    return tail == kAbsent ? Pattern{} : finder_.joined(*head, pattern(tail), parent);
  }

  const std::shared_ptr<const Index> index_;
  const Recipe& recipe_;
  const PatternFinder finder_;
  const RuleSet no_rules_{};

  mutable std::mutex mutex_;
  mutable std::deque<Known> known_;
  mutable std::deque<Edge> edges_;
  mutable HashIndex edge_index_;
  mutable std::vector<std::unique_ptr<Workbench>> idle_benches_;
  mutable std::atomic<size_t> remembered_bytes_ = 0;
};

}  // namespace mosescompat::on_demand
