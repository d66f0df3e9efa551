#include "decoding/left_to_right/guided_expansion.hh"

#include <algorithm>

#include "decoding/cube_pruning.hh"
#include "decoding/left_to_right/distortion.hh"
#include "decoding/left_to_right/rules_in_context.hh"
#include "decoding/left_to_right/stacks.hh"

namespace mosescompat {
namespace {

WordId boundary(std::string_view text, Words& words) {
  return words.word(std::vector(words.factor_count(), std::string(text)));
}

class GuidedExpansion : public LeftToRight {
 public:
  GuidedExpansion(Workspace& workspace, std::unique_ptr<Planner> planner)
      : LeftToRight(workspace, std::move(planner)),
        in_context_(workspace.features, boundary(kSentenceEnd, workspace.words)),
        queue_(Apply{*this}, state_size_, false),
        sentence_start_(boundary(kSentenceStart, workspace.words)) {}

 private:
  // Hypotheses that have the same moves, jump from the same place and end in the same word.
  struct Kin {
    WordId last_word;
    HypothesisList members;
  };

  // A move for the kins that jump from one place, best first. A cube's tag is its offer's place.
  struct Offer {
    Move move;
    Span<const Kin> kins;
    float change;  // of rank, but for what the rule brings
    bool is_monotone;
  };

  // One kin of an offer, on its way to becoming a cube.
  struct Prospect {
    float hope, estimate;
    uint32_t offer, kin;
    const Rule* const* ordered;  // its rules, once they have been seen in context

    bool operator<(const Prospect& other) const { return hope < other.hope; }
  };

  struct Apply {
    GuidedExpansion& search;
    void operator()(const Cube& cube, Hypothesis& hypothesis) const {
      const Progress& before = search.extender_.progress(*hypothesis.children()[0]);
      search.extender_.apply(hypothesis, before,
                             search.planner_->after(before, search.offers_[cube.tag].move));
    }
  };

  void begin_sentence() override {
    agendas_.assign(input_->size + 1, {});
    in_context_.begin_sentence();
    from_order_ = from_scoring_[false] = from_scoring_[true] = {};
  }

  void expand(HypothesisList group, Span<const Move> moves, uint32_t covered) override {
    for (waiting_.assign(group.begin(), group.end()); !waiting_.empty();) {
      const Hypothesis& best = *waiting_[0];
      const Progress& before = extender_.progress(best);
      const uint32_t end = Extender::previous_end(best);
      const Span<const Kin> kins = take_kins(end);
      for (const Move& move : moves) {
        const Site& site = *move.site;
        if (!extender_.can_jump(best, before, site)) continue;
        Scores known(workspace_.features.weights());
        for (const Value& value : site.values) known.add(value.index, value.value);
        if (const auto index = workspace_.model.distortion_index) {
          const bool early = settings_.early_distortion_cost;
          known.add(*index, -1.0f * distortion_cost(*input_, early, before.first_gap, end, site));
        }
        const float future = extender_.future(planner_->after(before, move), site.exit);
        const float change = known.total() + future - (best.rank - best.score);
        agendas_[covered + move.size].push_back({move, kins, change, site.entry == end});
      }
    }
  }

  // Takes those that jump from `end` out of waiting_.
  Span<const Kin> take_kins(uint32_t end) {
    kins_.clear();
    by_kin_.clear();
    size_t left = 0;
    for (const Hypothesis* hypothesis : waiting_) {
      if (Extender::previous_end(*hypothesis) != end) {
        waiting_[left++] = hypothesis;
        continue;
      }
      const WordId word = last_word(*hypothesis);
      const auto is_its = [&](const Kin& kin) { return kin.last_word == word; };
      const size_t kin = std::find_if(kins_.begin(), kins_.end(), is_its) - kins_.begin();
      if (kin == kins_.size()) kins_.push_back({word, {}});
      by_kin_.emplace_back(kin, hypothesis);
      kins_[kin].members = {nullptr, kins_[kin].members.size() + 1};
    }
    waiting_.resize(left);

    Arena& arena = workspace_.graph.arena;
    next_member_.clear();
    for (Kin& kin : kins_) {
      next_member_.push_back(arena.allocate<const Hypothesis*>(kin.members.size()));
      kin.members = {next_member_.back(), kin.members.size()};
    }
    for (const auto& [kin, hypothesis] : by_kin_) *next_member_[kin]++ = hypothesis;
    return arena.copy(kins_);
  }

  WordId last_word(const Hypothesis& hypothesis) const {
    for (const Hypothesis* step = &hypothesis; step->rule; step = step->children()[0]) {
      const Span<const Symbol> block = step->rule->target.block(step->block);
      for (size_t i = block.size(); i-- > 0;) {
        if (block[i].is_word()) return block[i].id;
      }
    }
    return sentence_start_;
  }

  HypothesisList finish_stack(uint32_t covered) override {
    offers_ = std::move(agendas_[covered]);
    is_last_ = covered == input_->size;
    order_hope_ = from_order_.hope();
    for (const bool kind : {false, true}) scoring_hope_[kind] = from_scoring_[kind].hope();
    prospects_.clear();
    for (uint32_t offer = 0; offer < offers_.size(); ++offer)
      prospects_.push_back(prospect(offer, 0));
    std::make_heap(prospects_.begin(), prospects_.end());

    cubes_.reset();
    queue_.start({});
    for (size_t pops = 0; pops < settings_.pop_limit; ++pops) {
      while (!prospects_.empty() && prospects_[0].hope >= queue_.top_rank()) refine_best_prospect();
      if (queue_.empty()) break;
      beam_.adopt(queue_.pop());
    }
    return beam_.finish();
  }

  Prospect prospect(uint32_t place, uint32_t kin) const {
    const Offer& offer = offers_[place];
    const float estimate =
        offer.kins[kin].members[0]->rank + offer.change + offer.move.rules[0]->estimate;
    return {estimate + order_hope_ + scoring_hope_[offer.is_monotone], estimate, place, kin,
            nullptr};
  }

  // The first step orders its rules, and lets the next kin wait. The second makes it a cube.
  void refine_best_prospect() {
    std::pop_heap(prospects_.begin(), prospects_.end());
    const Prospect best = prospects_.back();
    prospects_.pop_back();
    const Offer& offer = offers_[best.offer];
    const Kin& kin = offer.kins[best.kin];
    if (best.ordered) {
      const RuleList rules(best.ordered, offer.move.rules.size());
      const Cube* cube = cubes_.make(Cube{offer.move.site, rules, {&kin.members, 1}, best.offer});
      from_scoring_[offer.is_monotone].add(queue_.add(*cube).rank - best.estimate);
      return;
    }
    const RulesInContext::Ordered ordered =
        in_context_.after(kin.last_word, offer.move.rules, is_last_);
    const float estimate = kin.members[0]->rank + offer.change + ordered.estimate;
    from_order_.add(estimate - best.estimate);
    wait({estimate + scoring_hope_[offer.is_monotone], estimate, best.offer, best.kin,
          ordered.rules.data()});
    if (best.kin + 1 < offer.kins.size()) wait(prospect(best.offer, best.kin + 1));
  }

  void wait(const Prospect& prospect) {
    prospects_.push_back(prospect);
    std::push_heap(prospects_.begin(), prospects_.end());
  }

  RulesInContext in_context_;
  CubeQueue<Apply> queue_;
  WordId sentence_start_;
  std::vector<std::vector<Offer>> agendas_;  // by the stack that they fill
  Surprises from_order_, from_scoring_[2];   // the latter by Offer::is_monotone

  // Of the stack that is being filled.
  bool is_last_ = false;
  std::vector<Offer> offers_;
  std::vector<Prospect> prospects_;
  Arena cubes_;
  float order_hope_ = 0, scoring_hope_[2] = {};

  std::vector<const Hypothesis*> waiting_;
  std::vector<Kin> kins_;
  std::vector<std::pair<size_t, const Hypothesis*>> by_kin_;
  std::vector<const Hypothesis**> next_member_;
};

}  // namespace

std::unique_ptr<Search> make_guided_expansion(Workspace& workspace,
                                              std::unique_ptr<Planner> planner) {
  return std::make_unique<GuidedExpansion>(workspace, std::move(planner));
}

}  // namespace mosescompat
