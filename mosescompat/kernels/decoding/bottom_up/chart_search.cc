#include "decoding/bottom_up/chart_search.hh"

#include <deque>

#include "decoding/beam.hh"
#include "decoding/bottom_up/cyk_matcher.hh"
#include "decoding/made_rules.hh"

namespace mosescompat {
namespace {

class ChartSearch : public Search {
 public:
  explicit ChartSearch(Workspace& workspace)
      : workspace_(workspace),
        settings_(workspace.model.search),
        queue_(Apply{workspace.features}, workspace.features.state_size(), settings_.lazy_scoring) {
    for (const DecodingPath& path : workspace.model.paths) {
      matchers_.emplace_back(path, workspace, chart_, source_labels_, by_end_);
    }
  }

  void run(const Input& input) override {
    words_.clear();
    for (const Input::Arc& arc : input.arcs) words_.push_back(workspace_.words.word(arc.word));
    chart_.reset(input.size);
    source_labels_.read(input, workspace_.words);
    by_end_.resize(input.size + 1);
    for (CykMatcher& matcher : matchers_) matcher.begin_sentence(input, words_);

    for (uint32_t begin = input.size; begin-- > 0;) {
      for (CykMatcher& matcher : matchers_) matcher.match_from_word(begin);
      for (Range range{begin, begin + 1}; range.end <= input.size; ++range.end) {
        add_unknown_word(input, range);
        add_suggestions(input, range);
        if (by_end_[range.end].empty()) continue;
        fill(range, range.size() == input.size);
        for (CykMatcher& matcher : matchers_) matcher.match_from_span(range);
      }
    }
  }

  void rescore(const Hypothesis& hypothesis, Scores& scores) override {
    std::vector<uint32_t> state(workspace_.features.state_size());
    workspace_.features.combine({*hypothesis.rule, *hypothesis.site, hypothesis.children()},
                                state.data(), scores);
  }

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

  void add_unknown_word(const Input& input, Range range) {
    if (range.size() > 1 || range.begin == 0 || range.end == input.size) return;
    if (!by_end_[range.end].empty() && !settings_.always_copies) return;
    if (input.excludes_tables(range)) return;
    for (const Model::UnknownLabel& unknown : workspace_.model.unknown_labels) {
      add_rule(range,
               unknown_word_rule(words_[range.begin], workspace_.words.intern(unknown.label),
                                 unknown.log_probability, workspace_, workspace_.graph.arena));
    }
  }

  void add_suggestions(const Input& input, Range range) {
    for (const Input::Suggestion& suggestion : input.suggestions) {
      if (!(suggestion.range == range)) continue;
      const Span<const WordId> source(&words_[range.begin], range.size());
      add_rule(range, suggested_rule(suggestion, source, workspace_, workspace_.graph.arena));
    }
  }

  void add_rule(Range range, const Rule& rule) {
    by_end_[range.end].add(score_rules({rule}, workspace_, workspace_.graph.arena), {},
                           settings_.rule_limit);
  }

  void fill(Range range, bool is_goal) {
    by_end_[range.end].make_cubes(workspace_.graph.site(range), settings_, cubes_);
    queue_.start(cubes_);
    labels_.clear();
    for (size_t pops = 0; !queue_.empty(); ++pops) {
      if (settings_.pop_limit && pops == settings_.pop_limit) break;
      const Hypothesis& item = queue_.pop();
      beam_for(item.rule->label()).add(item);
    }
    by_end_[range.end].clear();

    std::vector<const Hypothesis*> goals;
    for (size_t i = 0; i < labels_.size(); ++i) {
      const HypothesisList items = beams_[i].finish();
      if (!items.empty()) chart_.add(range.begin, {labels_[i], range.end, items});
      if (is_goal) goals.insert(goals.end(), items.begin(), items.end());
    }
    if (is_goal) workspace_.graph.goals = workspace_.graph.arena.copy(goals);
  }

  Beam& beam_for(StringId label) {
    const size_t i = std::find(labels_.begin(), labels_.end(), label) - labels_.begin();
    if (i == labels_.size()) labels_.push_back(label);
    if (i == beams_.size()) {
      beams_.emplace_back(settings_, workspace_.features.state_size(), 0, workspace_.graph);
    }
    return beams_[i];
  }

  Workspace& workspace_;
  const SearchSettings& settings_;
  Chart chart_;
  SourceLabels source_labels_;
  std::vector<Matches> by_end_;  // for the spans that begin where the search now is
  std::deque<CykMatcher> matchers_;
  std::vector<WordId> words_;

  std::vector<Cube> cubes_;
  CubeQueue<Apply> queue_;
  std::vector<StringId> labels_;  // of the span being filled, each with its beam
  std::deque<Beam> beams_;
};

}  // namespace

std::unique_ptr<Search> make_chart_search(Workspace& workspace) {
  return std::make_unique<ChartSearch>(workspace);
}

}  // namespace mosescompat
