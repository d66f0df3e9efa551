// What the bottom-up searches share. They differ only in how they match rules.
#pragma once

#include <algorithm>
#include <deque>
#include <vector>

#include "decoding/beam.hh"
#include "decoding/bottom_up/prospects.hh"
#include "decoding/cube_pruning.hh"
#include "decoding/table_reader.hh"

namespace mosescompat {

inline bool has_one_block_rule(RuleList rules) {
  return std::any_of(rules.begin(), rules.end(),
                     [](const Rule* rule) { return rule->target.blocks.size() == 1; });
}

// Rules compete for a table's limit if they apply in the same places and to the same children.
TableReader::Classify classify_by_fit(const TableUse& use, const Model& model);

// Makes the items of one cell by cube pruning, with a beam for each category.
class CellFiller {
 public:
  CellFiller(Workspace& workspace, ChartGuide& guide);

  // The cubes must stay in place until finish().
  void start(Span<const Cube> cubes);
  void add(const Cube& cube);

  bool has_room() const {
    const uint32_t limit = workspace_.model.search.pop_limit;
    return limit == 0 || pops_ < limit;
  }
  // Of the next item; kImpossible if there is none.
  float next_rank() {
    prospects_.feed(queue_);
    return queue_.top_rank();
  }
  // Makes the next item, and says whether there was one.
  bool step();

  // One list for each category that has items.
  std::vector<HypothesisList> finish();

 private:
  struct Apply {
    FeatureSet& features;
    void operator()(const Cube&, Hypothesis& hypothesis) const {
      Scores scores(features.weights());
      features.combine({*hypothesis.rule, *hypothesis.site, hypothesis.children()},
                       hypothesis.state(), scores);
      float score = hypothesis.rule->score + scores.total();
      for (const Hypothesis* child : hypothesis.children()) score += child->score;
      hypothesis.score = hypothesis.rank = score;
    }
  };

  Beam& beam_for(StringId category);

  Workspace& workspace_;
  ChartGuide* guide_;  // null unless the search is guided
  Prospects prospects_;
  CubeQueue<Apply> queue_;
  size_t pops_ = 0;
  std::vector<StringId> categories_;  // each with the beam at its place
  std::deque<Beam> beams_;
};

// The input is text that begins with <s> and ends with </s>.
class BottomUp : public Search {
 public:
  explicit BottomUp(Workspace& workspace) : workspace_(workspace), guide_(workspace.features) {}

  void rescore(const Hypothesis& hypothesis, Scores& scores) final;

 protected:
  // The markup's translations of a range and, unless it `is_known`, the copies of a single word.
  std::vector<RuleList> made_rules(const Input& input, Range range, bool is_known);

  // A translation is an item of the whole input with one block.
  void add_goals(HypothesisList items);

  Workspace& workspace_;
  ChartGuide guide_;
};

}  // namespace mosescompat
