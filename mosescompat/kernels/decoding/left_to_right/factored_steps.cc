#include "decoding/left_to_right/factored_steps.hh"

#include <algorithm>
#include <optional>
#include <unordered_map>

namespace mosescompat {
namespace {

std::optional<WordId> unify(WordId a, WordId b, Words& words) {
  std::vector<StringId> factors(words.factors(a).begin(), words.factors(a).end());
  for (size_t i = 0; i < factors.size(); ++i) {
    const StringId other = words.factor(b, i);
    if (factors[i] == kNoString) factors[i] = other;
    if (other != kNoString && other != factors[i]) return std::nullopt;
  }
  return words.word(factors);
}

template <class T>
Span<const T> concatenate(Span<const T> a, Span<const T> b, Arena& arena) {
  T* both = arena.allocate<T>(a.size() + b.size());
  std::uninitialized_copy(b.begin(), b.end(), std::uninitialized_copy(a.begin(), a.end(), both));
  return {both, a.size() + b.size()};
}

// `rule` with the factors and values of `addition`, whose words start at `offset`.
std::optional<Rule> merge(Rule rule, const Rule& addition, size_t offset, Words& words,
                          Arena& arena) {
  const Span<Symbol> symbols = arena.copy(rule.target.symbols);
  for (const Symbol& added : addition.target.symbols) {
    const std::optional<WordId> word = unify(symbols[offset].id, added.id, words);
    if (!word) return std::nullopt;
    symbols[offset++].id = *word;
  }
  rule.target.symbols = symbols;
  rule.values = concatenate(rule.values, addition.values, arena);
  rule.named_values = concatenate(rule.named_values, addition.named_values, arena);
  return rule;
}

// Steps multiply rules, exponentially so in the length of a phrase.
void keep_best(std::vector<Rule>& rules, Workspace& workspace, Arena& scratch) {
  const size_t limit = workspace.model.search.partial_rule_limit;
  if (!limit || rules.size() <= limit) return;
  for (Rule& rule : rules) rule.estimate = workspace.features.rank(rule, scratch);
  std::stable_sort(rules.begin(), rules.end(),
                   [](const Rule& a, const Rule& b) { return a.estimate > b.estimate; });
  rules.resize(limit);
}

// Moves what merge() made out of its scratch arena.
std::vector<Rule> settle(std::vector<Rule> rules, Workspace& workspace, Arena& scratch) {
  keep_best(rules, workspace, scratch);
  for (Rule& rule : rules) {
    rule.target.symbols = workspace.drafts.copy(rule.target.symbols);
    rule.values = workspace.drafts.copy(rule.values);
    rule.named_values = workspace.drafts.copy(rule.named_values);
  }
  return rules;
}

// What a generation table makes of one word. Of equal entries the last counts, as in Moses.
std::vector<Rule> generated_words(Side word, TableReader& reader, Arena& scratch) {
  std::vector<Rule> rules;
  std::unordered_map<WordId, size_t> places;
  const auto node = reader.step(reader.table().root(), reader.symbol_of(word.symbols[0].id));
  for (const TableRule& entry : reader.entries(node)) {
    const Rule rule = reader.convert(entry, word, Rule::Origin::kPartial, scratch);
    if (rule.target.symbols.size() != 1) continue;
    const auto [place, is_new] = places.try_emplace(rule.target.symbols[0].id, rules.size());
    (is_new ? rules.emplace_back() : rules[place->second]) = rule;
  }
  return rules;
}

}  // namespace

std::vector<Rule> translate_factors(const std::vector<Rule>& partial,
                                    const std::vector<Rule>& translations, Workspace& workspace) {
  Arena scratch;
  std::vector<Rule> merged;
  for (const Rule& rule : partial) {
    if (rule.target.symbols.empty()) {
      merged.push_back(rule);
      continue;
    }
    for (const Rule& translation : translations) {
      const auto same_end = [](Side::Block a, Side::Block b) { return a.end == b.end; };
      const Span<const Side::Block> ours = rule.target.blocks, theirs = translation.target.blocks;
      if (!std::equal(ours.begin(), ours.end(), theirs.begin(), theirs.end(), same_end)) continue;
      if (auto both = merge(rule, translation, 0, workspace.words, scratch)) {
        merged.push_back(*both);
      }
    }
  }
  return settle(std::move(merged), workspace, scratch);
}

std::vector<Rule> generate_factors(const std::vector<Rule>& partial, TableReader& reader,
                                   Workspace& workspace) {
  Arena scratch;
  std::vector<Rule> finished, expanded, next;
  for (const Rule& rule : partial) {
    expanded.assign(1, rule);
    for (size_t position = 0; position < rule.target.symbols.size(); ++position) {
      const Side word{rule.target.symbols.subspan(position, 1), {}};
      next.clear();
      for (const Rule& generated : generated_words(word, reader, scratch)) {
        for (const Rule& before : expanded) {
          const auto after = merge(before, generated, position, workspace.words, scratch);
          if (after) next.push_back(*after);
        }
      }
      expanded.swap(next);
      keep_best(expanded, workspace, scratch);
    }
    finished.insert(finished.end(), expanded.begin(), expanded.end());
  }
  return settle(std::move(finished), workspace, scratch);
}

}  // namespace mosescompat
