#include "decoding/left_to_right/stack_search.hh"

#include <algorithm>
#include <deque>
#include <unordered_map>

#include "decoding/beam.hh"
#include "decoding/cube_pruning.hh"
#include "decoding/left_to_right/distortion.hh"

namespace mosescompat {
namespace {

// The words of a state that come before the features'.
enum StateWord { kProgress, kPreviousEnd, kFeatureState };

// What both ways of filling the stacks share.
class LeftToRight : public Search {
 public:
  LeftToRight(Workspace& workspace, std::unique_ptr<Planner> planner)
      : workspace_(workspace),
        settings_(workspace.model.search),
        planner_(std::move(planner)),
        state_size_(kFeatureState + workspace.features.state_size()) {}

  void run(const Input& input) final {
    input_ = &input;
    const Progress& start = planner_->begin_sentence(input);
    begin_sentence();
    HypothesisList stack = initial_stack(start);
    for (uint32_t covered = 1; covered <= input.size; ++covered) {
      for (const HypothesisList group : group_by_progress(stack)) {
        const Progress& from = planner_->progress(group[0]->state()[kProgress]);
        expand(group, from, planner_->moves(from));
      }
      stack = finish_stack(covered);
    }
    workspace_.graph.goals = stack;
  }

  void rescore(const Hypothesis& hypothesis, Scores& scores) final {
    const uint32_t* from = hypothesis.children()[0]->state();
    std::vector<uint32_t> to(state_size_);
    workspace_.features.extend(
        {*hypothesis.rule, *hypothesis.site, planner_->progress(from[kProgress]),
         planner_->progress(hypothesis.state()[kProgress]), from[kPreviousEnd]},
        from + kFeatureState, to.data() + kFeatureState, scores);
  }

 protected:
  virtual void begin_sentence() = 0;
  // `group` is the hypotheses of the last stack that have come as far as `from`, best first.
  virtual void expand(HypothesisList group, const Progress& from, Span<const Move> moves) = 0;
  virtual HypothesisList finish_stack(uint32_t covered) = 0;

  bool can_jump(const Hypothesis& from, const Site& to) const {
    return settings_.distortion_limit < 0 ||
           input_->distance(from.state()[kPreviousEnd], to.begin()) <=
               static_cast<uint32_t>(settings_.distortion_limit);
  }

  // Fills in the state and scores of a hypothesis that has its rule, site and child.
  void apply(Hypothesis& hypothesis, const Progress& before, const Progress& after) {
    const Hypothesis& previous = *hypothesis.children()[0];
    const uint32_t* from = previous.state();
    uint32_t* to = hypothesis.state();
    to[kProgress] = after.id;
    to[kPreviousEnd] = hypothesis.site->end();
    Scores scores(workspace_.features.weights());
    workspace_.features.extend(
        {*hypothesis.rule, *hypothesis.site, before, after, from[kPreviousEnd]},
        from + kFeatureState, to + kFeatureState, scores);
    hypothesis.score = previous.score + (hypothesis.rule->score + scores.total());
    hypothesis.rank = hypothesis.score + after.future;
  }

  Workspace& workspace_;
  const SearchSettings& settings_;
  std::unique_ptr<Planner> planner_;
  size_t state_size_;
  const Input* input_ = nullptr;

 private:
  HypothesisList initial_stack(const Progress& start) {
    Hypergraph& graph = workspace_.graph;
    Hypothesis* initial = Hypothesis::allocate(graph.arena, 0, state_size_);
    initial->id = graph.size++;
    initial->state()[kProgress] = start.id;
    initial->state()[kPreviousEnd] = 0;
    workspace_.features.initial_state(initial->state() + kFeatureState);
    return {graph.arena.make<const Hypothesis*>(initial), 1};
  }

  // The groups come in the order of their best members.
  std::vector<HypothesisList> group_by_progress(HypothesisList stack) {
    std::unordered_map<uint32_t, size_t> places;
    std::vector<std::vector<const Hypothesis*>> members;
    for (const Hypothesis* hypothesis : stack) {
      const auto [place, is_new] = places.emplace(hypothesis->state()[kProgress], members.size());
      if (is_new) members.emplace_back();
      members[place->second].push_back(hypothesis);
    }
    std::vector<HypothesisList> groups;
    for (const auto& group : members) groups.push_back(workspace_.graph.arena.copy(group));
    return groups;
  }
};

class FullExpansion : public LeftToRight {
 public:
  using LeftToRight::LeftToRight;

 private:
  void begin_sentence() override {
    candidate_ = Hypothesis::allocate(workspace_.graph.arena, 1, state_size_);
    open_.assign(input_->size + 1, nullptr);
  }

  void expand(HypothesisList group, const Progress& from, Span<const Move> moves) override {
    for (const Move& move : moves) {
      Beam& beam = open(move.next->covered);
      candidate_->site = move.site;
      for (const Hypothesis* previous : group) {
        if (!can_jump(*previous, *move.site)) continue;
        candidate_->children()[0] = previous;
        for (const Rule* rule : move.rules) {
          candidate_->rule = rule;
          apply(*candidate_, from, *move.next);
          if (beam.admits(candidate_->rank) && beam.add(*candidate_)) beam.tighten();
        }
      }
    }
  }

  HypothesisList finish_stack(uint32_t covered) override {
    spare_.push_back(&open(covered));
    return spare_.back()->finish();
  }

  // Only the next few stacks are open at a time, however long the sentence.
  Beam& open(uint32_t covered) {
    if (!open_[covered]) {
      if (spare_.empty()) {
        spare_.push_back(&beams_.emplace_back(settings_, state_size_, settings_.stack_diversity,
                                              workspace_.graph));
      }
      open_[covered] = spare_.back();
      spare_.pop_back();
    }
    return *open_[covered];
  }

  Hypothesis* candidate_ = nullptr;
  std::deque<Beam> beams_;
  std::vector<Beam*> open_, spare_;
};

class CubeExpansion : public LeftToRight {
 public:
  CubeExpansion(Workspace& workspace, std::unique_ptr<Planner> planner)
      : LeftToRight(workspace, std::move(planner)),
        beam_(settings_, state_size_, 0, workspace.graph),
        queue_(Apply{*this}, state_size_, false) {}

 private:
  struct Apply {
    CubeExpansion& search;
    void operator()(const Cube& cube, Hypothesis& hypothesis) const {
      const Planner& planner = *search.planner_;
      search.apply(hypothesis, planner.progress(hypothesis.children()[0]->state()[kProgress]),
                   planner.progress(cube.outcome));
    }
  };

  void begin_sentence() override { cubes_.assign(input_->size + 1, {}); }

  void expand(HypothesisList group, const Progress& from, Span<const Move> moves) override {
    const HypothesisList* ordered = nullptr;
    for (const Move& move : moves) {
      if (!ordered || move.site->begin() != (&move - 1)->site->begin()) {
        ordered = workspace_.graph.arena.make(order_for_jump(group, from, *move.site));
      }
      if (ordered->empty()) continue;
      cubes_[move.next->covered].push_back({move.site, move.rules, {ordered, 1}, move.next->id});
    }
  }

  // Those that can jump to the site, by their score after paying for the jump.
  HypothesisList order_for_jump(HypothesisList group, const Progress& from, const Site& site) {
    const auto index = workspace_.model.distortion_index;
    const float weight = index ? workspace_.features.weights().dense[*index] : 0;
    jumpers_.clear();
    for (uint32_t i = 0; i < group.size(); ++i) {
      if (!can_jump(*group[i], site)) continue;
      const uint32_t cost =
          distortion_cost(*input_, settings_.early_distortion_cost, from.first_gap,
                          group[i]->state()[kPreviousEnd], site.blocks[0]);
      jumpers_.emplace_back(weight * cost - group[i]->score, i);
    }
    std::sort(jumpers_.begin(), jumpers_.end());
    const Hypothesis** ordered =
        workspace_.graph.arena.allocate<const Hypothesis*>(jumpers_.size());
    for (size_t i = 0; i < jumpers_.size(); ++i) ordered[i] = group[jumpers_[i].second];
    return {ordered, jumpers_.size()};
  }

  HypothesisList finish_stack(uint32_t covered) override {
    const std::vector<Cube> cubes = std::move(cubes_[covered]);
    queue_.start(cubes);
    std::unordered_map<uint32_t, uint32_t> added;  // by progress
    for (size_t pops = 0; !queue_.empty(); ++pops) {
      const bool within_limit = !settings_.pop_limit || pops < settings_.pop_limit;
      if (!settings_.pop_diversity) {
        if (!within_limit) break;
        beam_.add(queue_.pop());
      } else if (uint32_t& count = added[queue_.top_cube().outcome];
                 within_limit || count < settings_.pop_diversity) {
        count += beam_.add(queue_.pop());
      } else {
        queue_.discard();
      }
    }
    return beam_.finish();
  }

  Beam beam_;
  CubeQueue<Apply> queue_;
  std::vector<std::vector<Cube>> cubes_;  // by the stack that they fill
  std::vector<std::pair<float, uint32_t>> jumpers_;
};

}  // namespace

std::unique_ptr<Search> make_stack_search(Workspace& workspace, std::unique_ptr<Planner> planner) {
  if (workspace.model.search.algorithm == SearchSettings::Algorithm::kCube) {
    return std::make_unique<CubeExpansion>(workspace, std::move(planner));
  }
  return std::make_unique<FullExpansion>(workspace, std::move(planner));
}

}  // namespace mosescompat
