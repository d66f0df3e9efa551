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

void CellFiller::start(Span<const Cube> cubes, Effort effort) {
  effort_ = effort;
  categories_.clear();
  edges_.clear();
  pops_ = 0;
  if (!effort.sketch) return queue_.start(cubes);
  queue_.start({});
  for (const Cube& cube : cubes) add(cube);
}

void CellFiller::add(const Cube& cube) {
  const Cube& lasting = effort_.sketch ? effort_.sketch->add_edge(cube) : cube;
  if (effort_.sketch) edges_.push_back(lasting.tag);
  queue_.add(lasting);
}

bool CellFiller::step() {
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
    beams_.emplace_back(workspace_.model.search, workspace_.features.state_size(), 0,
                        workspace_.graph);
  }
  return beams_[i];
}

// A category that the first pass lacks is lost for good, so it also keeps those that few pops miss.
void CellFiller::show_all_to_sketch() {
  const size_t popped = categories_.size();
  queue_.for_each_made([&](const Cube& cube, Hypothesis& item) {
    effort_.sketch->observe(cube, item);
    const auto end = categories_.begin() + popped;
    const StringId category = item.rule->category;
    if (std::find(categories_.begin(), end, category) == end) beam_for(category).adopt(item);
  });
}

std::vector<HypothesisList> CellFiller::finish() {
  if (effort_.sketch) show_all_to_sketch();
  std::vector<HypothesisList> lists;
  for (size_t i = 0; i < categories_.size(); ++i) {
    if (const HypothesisList items = beams_[i].finish(); !items.empty()) lists.push_back(items);
  }
  if (effort_.sketch) effort_.sketch->add_cell(edges_, lists);
  return lists;
}

std::vector<HypothesisList> CellFiller::fill(Span<const Cube> cubes, Effort effort) {
  start(cubes, effort);
  while (has_room() && step()) continue;
  return finish();
}

// If the first pass finds no translation, as it may when features forbid some, nothing guides.
void BottomUp::run(const Input& input) {
  const SearchSettings& settings = workspace_.model.search;
  Hypergraph& graph = workspace_.graph;
  if (settings.is_guided && settings.pop_limit) {
    constexpr uint32_t kFirstPassShare = 50;
    const uint32_t first_pop_limit = 1 + settings.pop_limit / kFirstPassShare;
    sketch_.clear();
    parse(input, {first_pop_limit, &sketch_});
    if (!graph.goals.empty()) return refine(input.size, first_pop_limit);
    graph.reset(graph.keeps_rivals);
  }
  parse(input, {settings.pop_limit});
}

// The nodes that get no second turn keep their first items.
void BottomUp::refine(uint32_t words, uint32_t first_pop_limit) {
  const uint32_t pop_limit = workspace_.model.search.pop_limit;
  const std::vector<uint32_t> goals = sketch_.nodes_of(std::exchange(workspace_.graph.goals, {}));
  for (const Sketch::Refill refill : sketch_.plan(goals, words, first_pop_limit, pop_limit)) {
    const std::vector<HypothesisList> lists =
        filler_.fill(sketch_.cubes(refill), {refill.pop_limit});
    if (!lists.empty()) sketch_.items(refill.node) = lists[0];
  }
  for (const uint32_t goal : goals) add_goals(sketch_.items(goal));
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
