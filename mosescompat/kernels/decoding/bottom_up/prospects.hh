// The rules of a cell's cubes on their way into cube pruning, each with its children in the order
// that suits its words. It refines as Heafield, Koehn and Lavie (2013) do, in two steps.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "decoding/bottom_up/items_in_context.hh"
#include "decoding/cube_pruning.hh"

namespace mosescompat {

// What the cells of one sentence share.
struct ChartGuide {
  static constexpr size_t kKinds = 3;  // of rules: with one child, two, and more

  explicit ChartGuide(FeatureSet& features) : in_context(features) {}

  ItemsInContext in_context;
  Surprises from_order[kKinds], from_scoring[kKinds];

  void begin_sentence() {
    in_context.begin_sentence();
    for (size_t kind = 0; kind < kKinds; ++kind) from_order[kind] = from_scoring[kind] = {};
  }
};

class Prospects {
 public:
  explicit Prospects(ChartGuide& guide) : guide_(guide) {}

  void clear() {
    heap_.clear();
    arena_.reset();
    for (size_t kind = 0; kind < ChartGuide::kKinds; ++kind) {
      scoring_hope_[kind] = guide_.from_scoring[kind].hope();
      whole_hope_[kind] = guide_.from_order[kind].hope() + scoring_hope_[kind];
    }
  }

  // The cube has children, and stays in place until clear().
  void add(const Cube& cube) {
    float estimate = cube.rules[0]->estimate;
    for (const HypothesisList& items : cube.children) estimate += items[0]->score;
    wait({estimate + whole_hope_[kind_of(cube)], estimate, &cube, 0, 0});
  }

  // Gives the queue all that may be better than its best.
  template <class Queue>
  void feed(Queue& queue) {
    while (!heap_.empty() && heap_[0].hope >= queue.top_rank()) {
      std::pop_heap(heap_.begin(), heap_.end());
      const Prospect best = heap_.back();
      heap_.pop_back();
      if (best.rule != kOrdered) {
        order(best);
      } else {
        guide_.from_scoring[kind_of(*best.cube)].add(queue.add(*best.cube).rank - best.estimate);
      }
    }
  }

 private:
  static constexpr uint32_t kOrdered = UINT32_MAX;

  // One rule of a cube. If it puts two children side by side, it has a prospect for each item of
  // the first, so that the second has a word to follow.
  struct Prospect {
    float hope, estimate;
    const Cube* cube;
    uint32_t rule;  // kOrdered once `cube` is its own
    uint32_t item;

    bool operator<(const Prospect& other) const { return hope < other.hope; }
  };

  static size_t kind_of(const Cube& cube) {
    return std::min(cube.children.size(), ChartGuide::kKinds) - 1;
  }

  void wait(const Prospect& prospect) {
    heap_.push_back(prospect);
    std::push_heap(heap_.begin(), heap_.end());
  }

  // Makes the prospect a cube of its own, and lets those that come after it wait.
  void order(const Prospect& prospect) {
    const Cube& cube = *prospect.cube;
    const Rule& rule = *cube.rules[prospect.rule];
    const size_t kind = kind_of(cube);
    const auto wait_for = [&](float change, uint32_t next_rule, uint32_t next_item) {
      const float estimate = prospect.estimate + change;
      wait({estimate + whole_hope_[kind], estimate, &cube, next_rule, next_item});
    };
    if (prospect.item == 0 && prospect.rule + 1 < cube.rules.size()) {
      wait_for(cube.rules[prospect.rule + 1]->estimate - rule.estimate, prospect.rule + 1, 0);
    }

    const Span<HypothesisList> children = arena_.copy(cube.children);
    float estimate = rule.estimate;
    bool has_chosen_item = false;
    for (size_t block = 0; block < rule.target.blocks.size(); ++block) {
      const Span<const Symbol> symbols = rule.target.block(block);
      WordId before = kNoWord;
      for (const Symbol& symbol : symbols) {
        if (symbol.is_word() || symbol.block > 0) {
          before = symbol.is_word() ? symbol.id : kNoWord;
          continue;
        }
        HypothesisList& items = children[symbol.child];
        const Symbol* next = &symbol + 1 < symbols.end() ? &symbol + 1 : nullptr;
        if (next && !next->is_word() && !std::exchange(has_chosen_item, true)) {
          const uint32_t item = prospect.item;
          if (item + 1 < items.size())
            wait_for(items[item + 1]->score - items[item]->score, prospect.rule, item + 1);
          items = items.subspan(item, 1);
        }
        const WordId after = next && next->is_word() ? next->id : kNoWord;
        const ItemsInContext::Ordered ordered = guide_.in_context.between(before, items, after);
        items = ordered.items;
        estimate += ordered.estimate;
        before = guide_.in_context.last_word(*items[0]);
      }
    }
    guide_.from_order[kind].add(estimate - prospect.estimate);
    const Cube* own =
        arena_.make(Cube{cube.site, cube.rules.subspan(prospect.rule, 1), children, cube.tag});
    wait({estimate + scoring_hope_[kind], estimate, own, kOrdered, 0});
  }

  ChartGuide& guide_;
  std::vector<Prospect> heap_;
  Arena arena_;
  float scoring_hope_[ChartGuide::kKinds] = {}, whole_hope_[ChartGuide::kKinds] = {};
};

}  // namespace mosescompat
