#include "decoding/table_reader.hh"

#include <algorithm>

namespace mosescompat {

SymbolId TableReader::symbol_of(WordId word) {
  spelling_.clear();
  workspace_.words.spell(word, use_.input_factors, spelling_);
  const std::string_view first = workspace_.words.factor_text(word, use_.input_factors[0]);
  const SymbolId symbol = table().find_symbol(spelling_);
  // Glue grammars write the boundaries with one factor, however many their table has.
  if (symbol == RuleTable::kNoSymbol && is_boundary(first)) return table().find_symbol(first);
  const bool is_syntax =
      spelling_ == kBlockSeparator || (table().is_hierarchical() && is_bracketed(spelling_));
  return is_syntax ? RuleTable::kNoSymbol : symbol;
}

std::vector<TableRule>& TableReader::entries(Node node) {
  entries_.clear();
  entry_scratch_.reset();
  if (node != RuleTable::kNoNode) table().rules(node, entries_, entry_scratch_);
  return entries_;
}

std::vector<TableRule>& TableReader::phrase_entries(Node node, Side source) {
  entries(RuleTable::kNoNode);
  if (node == RuleTable::kNoNode) return entries_;
  path_.clear();
  for (const Symbol& word : source.symbols) path_.push_back(symbol_of(word.id));
  table().phrase_rules(node, path_, entries_, entry_scratch_);
  return entries_;
}

std::vector<Rule> TableReader::best_rules(Span<const TableRule> entries, Side source,
                                          Rule::Origin origin, Arena& arena) {
  const size_t kept = use_.limit ? std::min<size_t>(use_.limit, entries.size()) : entries.size();

  std::vector<std::pair<float, const TableRule*>> ranked;
  ranked.reserve(entries.size());
  for (const TableRule& entry : entries) {
    rank_scratch_.reset();
    const Rule rule = convert(entry, source, origin, rank_scratch_);
    ranked.emplace_back(workspace_.features.rank(rule, rank_scratch_), &entry);
  }
  // Moses's algorithm, so that rules of equal score make the limit as they do there.
  std::partial_sort(ranked.begin(), ranked.begin() + kept, ranked.end(),
                    [](const auto& a, const auto& b) { return a.first > b.first; });

  std::vector<Rule> rules;
  rules.reserve(kept);
  for (size_t i = 0; i < kept; ++i)
    rules.push_back(convert(*ranked[i].second, source, origin, arena));
  return rules;
}

Rule TableReader::convert(const TableRule& entry, Side source, Rule::Origin origin, Arena& arena) {
  Rule rule;
  rule.origin = origin;
  rule.source = source;
  if (!entry.source_labels.empty()) {
    const Span<Side::Block> blocks = arena.copy(source.blocks);
    for (size_t i = 0; i < std::min(blocks.size(), entry.source_labels.size()); ++i) {
      blocks[i].label = label(entry.source_labels[i]);
    }
    rule.source.blocks = blocks;
  }
  rule.target = convert_target(entry, source, arena);
  rule.links = arena.copy(entry.links);

  const uint32_t count = table().score_count();
  Value* values = arena.allocate<Value>(count);
  for (uint32_t i = 0; i < count; ++i) values[i] = {use_.first_index + i, entry.scores[i]};
  rule.values = {values, count};
  if (!entry.sparse.empty()) rule.named_values = convert_sparse(entry.sparse, arena);
  if (!entry.properties.empty()) rule.properties = arena.copy_text(entry.properties);
  return rule;
}

TableReader::Meaning TableReader::read(SymbolId symbol) {
  Words& words = workspace_.words;
  const std::string_view text = table().symbol_text(symbol);
  if (text == kBlockSeparator) return {Meaning::Kind::kSeparator};
  if (!table().is_hierarchical() || !is_bracketed(text)) {
    return {Meaning::Kind::kWord, words.parse(text, use_.output_factors)};
  }
  if (text.find("][") == text.npos) {
    return {Meaning::Kind::kLabel, words.intern(text.substr(1, text.size() - 2))};
  }
  const LabelPair labels = split_labels(text);
  return {Meaning::Kind::kSlot, words.intern(labels.target), words.intern(labels.source)};
}

Side TableReader::convert_target(const TableRule& entry, Side source, Arena& arena) {
  symbols_.clear();
  blocks_.assign(1, {0, kNoString});
  size_t unlinked = 0;
  for (const SymbolId symbol : entry.target) {
    const Meaning& found = meaning(symbol);
    if (found.kind == Meaning::Kind::kLabel) {
      blocks_.back().label = found.id;
    } else if (found.kind == Meaning::Kind::kSeparator) {
      blocks_.push_back({blocks_.back().end, kNoString});
    } else {
      const bool is_slot = found.kind == Meaning::Kind::kSlot;
      symbols_.push_back({found.id, is_slot ? uint16_t{Symbol::kNoChild - 1} : Symbol::kNoChild});
      unlinked += is_slot;
      ++blocks_.back().end;
    }
  }

  // Compiled tables are not validated when they open, and everything downstream trusts the links.
  for (const Link& link : entry.links) {
    if (link.source >= source.symbols.size() || link.target >= symbols_.size()) {
      throw BadInput(use_.name + " has a rule with an alignment point out of range");
    }
    Symbol& slot = symbols_[link.target];
    if (slot.child != Symbol::kNoChild - 1 || source.symbols[link.source].is_word()) continue;
    slot.child = source.symbols[link.source].child;
    --unlinked;
  }
  if (unlinked) throw BadInput(use_.name + " has a rule with a non-terminal that is not aligned");
  return {arena.copy(symbols_), arena.copy(blocks_)};
}

Span<const NamedValue> TableReader::convert_sparse(std::string_view text, Arena& arena) {
  std::vector<NamedValue> values;
  for (auto name = pop_token(text); !name.empty(); name = pop_token(text)) {
    values.push_back({use_.name, arena.copy_text(name), parse_float(pop_token(text))});
  }
  return arena.copy(values);
}

}  // namespace mosescompat
