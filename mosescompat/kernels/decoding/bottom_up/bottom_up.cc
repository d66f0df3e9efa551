#include "decoding/bottom_up/bottom_up.hh"

#include "decoding/made_rules.hh"

namespace mosescompat {

TableReader::Classify classify_by_fit(const TableUse& use, const Model& model) {
  return [&](const Rule& rule, std::vector<uint32_t>& rule_class) {
    if (rule.label() == kNoString) {
      throw BadInput(use.name + " has a rule without a left-hand label, such as [X]");
    }
    if (use.matches_source_labels) rule_class.push_back(rule.source.blocks[0].label);
    bool joins_source_blocks = false;
    for (const Symbol& symbol : rule.source.symbols) {
      joins_source_blocks |= symbol.block > 0;
      if (model.has_source_gaps) rule_class.push_back(symbol.child);
    }
    rule_class.insert(rule_class.end(), rule.child_categories.begin(), rule.child_categories.end());
    // No table of the model makes the children that the others need.
    return (model.has_source_gaps || !joins_source_blocks) &&
           (model.has_blocks || rule.child_categories.empty());
  };
}

CellFiller::CellFiller(Workspace& workspace, ChartGuide& guide)
    : workspace_(workspace),
      guide_(workspace.model.search.is_guided ? &guide : nullptr),
      prospects_(guide),
      queue_(Apply{workspace.features}, workspace.features.state_size(),
             workspace.model.search.lazy_scoring && !guide_) {}

void CellFiller::start(Span<const Cube> cubes) {
  categories_.clear();
  pops_ = 0;
  if (!guide_) return queue_.start(cubes);
  queue_.start({});
  prospects_.clear();
  for (const Cube& cube : cubes) add(cube);
}

void CellFiller::add(const Cube& cube) {
  if (guide_ && !cube.children.empty()) return prospects_.add(cube);
  queue_.add(cube);
}

bool CellFiller::step() {
  prospects_.feed(queue_);
  if (queue_.empty()) return false;
  ++pops_;
  Hypothesis& item = queue_.pop();
  beam_for(item.rule->category).adopt(item);
  return true;
}

Beam& CellFiller::beam_for(StringId category) {
  const size_t i =
      std::find(categories_.begin(), categories_.end(), category) - categories_.begin();
  if (i == categories_.size()) categories_.push_back(category);
  if (i == beams_.size()) {
    SearchSettings settings = workspace_.model.search;
    // Most pops go on finding the few best items, and each that is kept must be ordered many times.
    constexpr uint32_t kFewestItems = 20, kPopsPerItem = 8;
    if (guide_ && settings.pop_limit) {
      settings.stack_size =
          std::min(settings.stack_size, std::max(kFewestItems, settings.pop_limit / kPopsPerItem));
    }
    beams_.emplace_back(settings, workspace_.features.state_size(), 0, workspace_.graph);
  }
  return beams_[i];
}

std::vector<HypothesisList> CellFiller::finish() {
  std::vector<HypothesisList> lists;
  for (size_t i = 0; i < categories_.size(); ++i) {
    if (const HypothesisList items = beams_[i].finish(); !items.empty()) lists.push_back(items);
  }
  for (size_t i = 0; guide_ && i < lists.size(); ++i) guide_->in_context.add(lists[i]);
  return lists;
}

void BottomUp::rescore(const Hypothesis& hypothesis, Scores& scores) {
  std::vector<uint32_t> state(workspace_.features.state_size());
  workspace_.features.combine({*hypothesis.rule, *hypothesis.site, hypothesis.children()},
                              state.data(), scores);
}

std::vector<RuleList> BottomUp::made_rules(const Input& input, Range range, bool is_known) {
  Arena& arena = workspace_.graph.arena;
  const auto word_at = [&](uint32_t at) { return workspace_.words.word(input.arcs[at].word); };
  std::vector<RuleList> lists;
  const bool is_word = range.size() == 1 && range.begin > 0 && range.end < input.size;
  if (is_word && (!is_known || workspace_.model.search.always_copies) &&
      !input.excludes_tables(range)) {
    for (const Model::UnknownLabel& unknown : workspace_.model.unknown_labels) {
      const Rule copy =
          unknown_word_rule(word_at(range.begin), workspace_.words.intern(unknown.label),
                            unknown.log_probability, workspace_, arena);
      lists.push_back(score_rules({copy}, workspace_, arena));
    }
  }
  for (const Input::Suggestion& suggestion : input.suggestions) {
    if (!(suggestion.range == range)) continue;
    std::vector<WordId> source;
    for (uint32_t at = range.begin; at < range.end; ++at) source.push_back(word_at(at));
    lists.push_back(
        score_rules({suggested_rule(suggestion, source, workspace_, arena)}, workspace_, arena));
  }
  return lists;
}

void BottomUp::add_goals(HypothesisList items) {
  if (items[0]->rule->target.blocks.size() > 1) return;
  Hypergraph& graph = workspace_.graph;
  std::vector<const Hypothesis*> goals(graph.goals.begin(), graph.goals.end());
  goals.insert(goals.end(), items.begin(), items.end());
  graph.goals = graph.arena.copy(goals);
}

}  // namespace mosescompat
