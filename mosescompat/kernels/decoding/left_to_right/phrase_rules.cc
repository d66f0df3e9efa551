#include "decoding/left_to_right/phrase_rules.hh"

#include <algorithm>

#include "decoding/left_to_right/factored_steps.hh"
#include "decoding/made_rules.hh"

namespace mosescompat {

PhraseRules::PhraseRules(Workspace& workspace) : workspace_(workspace) {
  std::vector<RuleTable::Node> roots;
  for (const DecodingPath& path : workspace.model.paths) {
    for (const TableUse& use : path.steps) {
      readers_.emplace_back(use, workspace);
      roots.push_back(use.generates ? RuleTable::kNoNode : use.table->root());
    }
  }
  phrases_.push_back({kEmpty, 0, true, workspace.rules.copy(roots), {}});
}

PhraseRules::Phrase PhraseRules::extend(Phrase parent, WordId word) {
  const uint64_t hash = mix(mix(0, parent), word);
  const auto is_sought = [&](Phrase other) {
    return phrases_[other].parent == parent && phrases_[other].last == word;
  };
  if (const Phrase known = index_.find(hash, is_sought); known != HashIndex::kAbsent) return known;

  const Span<RuleTable::Node> nodes = workspace_.rules.copy(phrases_[parent].nodes);
  bool is_prefix = false;
  for (size_t i = 0; i < nodes.size(); ++i) {
    if (nodes[i] == RuleTable::kNoNode) continue;
    nodes[i] = readers_[i].step(
        nodes[i], word == kGap ? readers_[i].gap_symbol() : readers_[i].symbol_of(word));
    is_prefix |= nodes[i] != RuleTable::kNoNode;
  }
  RuleList rules;
  if (is_prefix && word != kGap) rules = find_rules(source_side(parent, word), nodes);
  phrases_.push_back({parent, word, is_prefix, nodes, rules});
  return index_.find_or_insert(hash, phrases_.size() - 1, is_sought);
}

Side PhraseRules::source_side(Phrase parent, WordId last) {
  std::vector<Symbol> path{{last}};
  for (Phrase at = parent; at != kEmpty; at = phrases_[at].parent) {
    path.push_back({phrases_[at].last});
  }
  return side_from_path(path, workspace_.rules);
}

RuleList PhraseRules::find_rules(Side source, Span<const RuleTable::Node> nodes) {
  std::vector<Rule> rules;
  size_t reader = 0;
  for (const DecodingPath& path : workspace_.model.paths) {
    if (!path.backoff || (rules.empty() && source.symbols.size() <= path.backoff)) {
      const std::vector<Rule> found = follow_path(reader, path.steps.size(), source, nodes);
      rules.insert(rules.end(), found.begin(), found.end());
    }
    reader += path.steps.size();
  }
  return prune_rules(score_rules(rules, workspace_, workspace_.rules), workspace_.model.search);
}

std::vector<Rule> PhraseRules::follow_path(size_t first_reader, size_t steps, Side source,
                                           Span<const RuleTable::Node> nodes) {
  const Rule::Origin origin = steps > 1 ? Rule::Origin::kPartial : Rule::Origin::kTable;
  const bool needs_gnf = workspace_.model.search.algorithm == SearchSettings::Algorithm::kGnf;
  const auto is_usable = [&](const Rule& rule, auto&) { return !needs_gnf || is_gnf(rule); };
  const auto translations = [&](size_t i) {
    auto lists = readers_[i].best_rules(readers_[i].phrase_entries(nodes[i], source), source,
                                        origin, is_usable, workspace_.rules);
    return lists.empty() ? std::vector<Rule>() : std::move(lists[0]);
  };
  std::vector<Rule> rules = translations(first_reader);
  for (size_t i = first_reader + 1; i < first_reader + steps && !rules.empty(); ++i) {
    rules = readers_[i].use().generates ? generate_factors(rules, readers_[i], workspace_)
                                        : translate_factors(rules, translations(i), workspace_);
  }
  for (Rule& rule : rules) rule.origin = Rule::Origin::kTable;
  return rules;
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
