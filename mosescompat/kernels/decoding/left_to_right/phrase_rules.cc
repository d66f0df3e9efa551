#include "decoding/left_to_right/phrase_rules.hh"

#include <algorithm>

#include "decoding/left_to_right/factored_steps.hh"
#include "decoding/made_rules.hh"

namespace mosescompat {

PhraseRules::PhraseRules(Workspace& workspace) : workspace_(workspace) {
  for (const DecodingPath& path : workspace.model.paths) {
    paths_.emplace_back();
    for (const TableUse& use : path.steps) paths_.back().push_back(make_step(use));
  }
}

void PhraseRules::begin_sentence() {
  std::vector<RuleTable::Node> roots;
  for (const TableReader& reader : readers_) {
    roots.push_back(reader.use().generates ? RuleTable::kNoNode : reader.table().root());
  }
  phrases_.assign(1, {kEmpty, 0, true, workspace_.graph.arena.copy(roots), {}});
  index_.clear();
}

PhraseRules::Step PhraseRules::make_step(const TableUse& use) {
  if (!use.mixture) {
    readers_.emplace_back(use, workspace_);
    return {readers_.size() - 1};
  }
  Step step{0, &mixers_.emplace_back(use, workspace_)};
  for (const TableUse& member : use.mixture->members) step.members.push_back(make_step(member));
  return step;
}

PhraseRules::Phrase PhraseRules::extend(Phrase parent, WordId word) {
  const uint64_t hash = mix(mix(0, parent), word);
  const auto is_sought = [&](Phrase other) {
    return phrases_[other].parent == parent && phrases_[other].last == word;
  };
  if (const Phrase known = index_.find(hash, is_sought); known != HashIndex::kAbsent) return known;

  const Span<RuleTable::Node> nodes = workspace_.graph.arena.copy(phrases_[parent].nodes);
  bool is_prefix = false;
  for (size_t i = 0; i < nodes.size(); ++i) {
    if (nodes[i] == RuleTable::kNoNode) continue;
    nodes[i] = readers_[i].step(
        nodes[i], word == kGap ? readers_[i].gap_symbol() : readers_[i].symbol_of(word));
    is_prefix |= nodes[i] != RuleTable::kNoNode;
  }
  const Phrase added = phrases_.size();
  phrases_.push_back({parent, word, is_prefix, nodes, {}});
  if (is_prefix && word != kGap) phrases_[added].rules = find_rules(added);
  return index_.find_or_insert(hash, added, is_sought);
}

// Each path has its own entry in the cache, which outlasts a change to another path's table.
RuleList PhraseRules::find_rules(Phrase phrase) {
  key_.assign(1, RuleCache::kPhraseKey);
  size_t length = 0;
  for (Phrase at = phrase; at != kEmpty; at = phrases_[at].parent) {
    key_.push_back(phrases_[at].last);
    length += phrases_[at].last != kGap;
  }
  found_.clear();
  for (size_t i = 0; i < paths_.size(); ++i) {
    const DecodingPath& path = workspace_.model.paths[i];
    if (path.backoff && (!found_.empty() || length > path.backoff)) continue;
    const RuleList rules = workspace_.rules(path.steps[0], key_, [&] {
      RuleCache::Drafts lists(1);
      lists[0] = follow_path(paths_[i], source_side(phrase), phrases_[phrase].nodes);
      return lists;
    })[0];
    found_.insert(found_.end(), rules.begin(), rules.end());
  }
  return prune_rules(workspace_.graph.arena.copy(found_), workspace_.model.search);
}

Side PhraseRules::source_side(Phrase phrase) {
  std::vector<Symbol> path;
  for (Phrase at = phrase; at != kEmpty; at = phrases_[at].parent)
    path.push_back({phrases_[at].last});
  return side_from_path(path, workspace_.drafts);
}

std::vector<Rule> PhraseRules::follow_path(const std::vector<Step>& steps, Side source,
                                           Span<const RuleTable::Node> nodes) {
  const Rule::Origin origin = steps.size() > 1 ? Rule::Origin::kPartial : Rule::Origin::kTable;
  const auto rules_of = [&](const Step& step) { return translations(step, source, nodes, origin); };
  std::vector<Rule> rules = rules_of(steps[0]);
  for (auto step = steps.begin() + 1; step != steps.end() && !rules.empty(); ++step) {
    const bool generates = !step->mixer && readers_[step->reader].use().generates;
    rules = generates ? generate_factors(rules, readers_[step->reader], workspace_)
                      : translate_factors(rules, rules_of(*step), workspace_);
  }
  for (Rule& rule : rules) rule.origin = Rule::Origin::kTable;
  return rules;
}

std::vector<Rule> PhraseRules::translations(const Step& step, Side source,
                                            Span<const RuleTable::Node> nodes,
                                            Rule::Origin origin) {
  if (step.mixer) {
    const auto member_rules = [&](size_t member) {
      return translations(step.members[member], source, nodes, origin);
    };
    return step.mixer->mix(member_rules);
  }
  const bool needs_gnf = workspace_.model.search.algorithm == SearchSettings::Algorithm::kGnf;
  const auto is_usable = [&](const Rule& rule, auto&) { return !needs_gnf || is_gnf(rule); };
  TableReader& reader = readers_[step.reader];
  auto lists = reader.best_rules(reader.phrase_entries(nodes[step.reader], source), source, origin,
                                 is_usable);
  return lists.empty() ? std::vector<Rule>() : std::move(lists[0]);
}

RuleList prune_rules(Span<const Rule*> rules, const SearchSettings& settings) {
  std::stable_sort(rules.begin(), rules.end(),
                   [](const Rule* a, const Rule* b) { return a->estimate > b->estimate; });
  size_t kept = rules.size();
  if (settings.rule_limit) kept = std::min<size_t>(kept, settings.rule_limit);
  while (kept > 1 && rules[kept - 1]->estimate < rules[0]->estimate + settings.rule_threshold) {
    --kept;
  }
  return {rules.data(), kept};
}

}  // namespace mosescompat
