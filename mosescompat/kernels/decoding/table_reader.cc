#include "decoding/table_reader.hh"

#include <algorithm>
#include <queue>

#include "common/fixed_ties.hh"
#include "decoding/rule_children.hh"

namespace mosescompat {
namespace {

// Picks the best of one class of rules. A limit of 0 is no limit.
class Contest {
 public:
  using Entrant = std::pair<float, size_t>;  // a rank, and a place among the table's entries

  explicit Contest(size_t limit) : limit_(limit) {}

  // What a later entrant must beat.
  float bar() const { return is_full() ? best_.top() : kImpossible; }

  void enter(float rank, size_t place) {
    if (is_full()) {
      if (!(rank > bar())) return;
      best_.pop();
    }
    if (limit_) best_.push(rank);
    entrants_.emplace_back(rank, place);
  }

  // Moses's algorithm, so that rules of equal score make the limit as they do there. It would have
  // passed over those that enter() turned away.
  std::vector<Entrant> finish() {
    const size_t kept = is_full() ? limit_ : entrants_.size();
    fixed_ties::partial_sort(entrants_.begin(), entrants_.begin() + kept, entrants_.end(),
                             [](const Entrant& a, const Entrant& b) { return a.first > b.first; });
    entrants_.resize(kept);
    return std::move(entrants_);
  }

 private:
  bool is_full() const { return limit_ && best_.size() == limit_; }

  size_t limit_;
  std::vector<Entrant> entrants_;
  std::priority_queue<float, std::vector<float>, std::greater<>> best_;
};

}  // namespace

TableReader::TableReader(const TableUse& use, Workspace& workspace)
    : use_(use), workspace_(workspace), table_(use.table.get()) {
  const auto& replaced = workspace.replacements.tables;
  if (const auto own = replaced.find(use.name); own != replaced.end()) table_ = own->second.get();
  if (!table_ || (table_->rule_count() != 0 && table_->score_count() < use.size)) {
    throw BadInput(use.name + " needs a table with " + std::to_string(use.size) + " scores");
  }
}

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
  spell_path(source);
  table().phrase_rules(node, path_, entries_, entry_scratch_);
  return entries_;
}

std::vector<TableRule>& TableReader::phrase_entries(Side source) {
  spell_path(source);
  Node node = table().root();
  for (const SymbolId symbol : path_) node = step(node, symbol);
  return phrase_entries(source.symbols.empty() ? RuleTable::kNoNode : node, source);
}

void TableReader::spell_path(Side source) {
  path_.clear();
  for (size_t block = 0; block < source.blocks.size(); ++block) {
    if (block > 0) path_.push_back(gap_symbol());
    for (const Symbol& word : source.block(block)) path_.push_back(symbol_of(word.id));
  }
}

RuleCache::Drafts TableReader::best_rules(Span<const TableRule> entries, Side source,
                                          Rule::Origin origin, const Classify& classify) {
  // Rules that may miss the limit are made in scratch memory, and again if they are kept.
  const bool keeps_all = !use_.limit || entries.size() <= use_.limit;
  FeatureSet& features = workspace_.features;
  Arena& arena = workspace_.drafts;
  std::vector<Contest> contests;
  made_.clear();
  classes_.clear();
  for (size_t i = 0; i < entries.size(); ++i) {
    rank_scratch_.reset();
    const Rule rule = convert(entries[i], source, origin, keeps_all ? arena : rank_scratch_);
    if (keeps_all) made_.push_back(rule);
    rule_class_.assign(1, 0);  // so that no class is the empty sequence, and their ids count from 1
    if (!classify(rule, rule_class_)) continue;
    const size_t which = classes_.intern(rule_class_) - 1;
    if (which == contests.size()) contests.emplace_back(keeps_all ? 0 : use_.limit);
    if (features.may_outrank(rule, contests[which].bar(), rank_scratch_)) {
      contests[which].enter(features.rank(rule, rank_scratch_), i);
    }
  }

  RuleCache::Drafts lists;
  for (Contest& contest : contests) {
    const std::vector<Contest::Entrant> winners = contest.finish();
    std::vector<Rule>& rules = lists.emplace_back();
    rules.reserve(winners.size());
    for (const auto& [rank, i] : winners) {
      rules.push_back(keeps_all ? made_[i] : convert(entries[i], source, origin, arena));
    }
  }
  return lists;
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
  rule.links = entry.links;
  convert_target(entry, rule, arena);

  const uint32_t count = use_.size;  // a table may have more
  Value* values = arena.allocate<Value>(count);
  for (uint32_t i = 0; i < count; ++i) values[i] = {use_.first_index + i, entry.scores[i]};
  rule.values = {values, count};
  if (!entry.sparse.empty()) rule.named_values = convert_sparse(entry.sparse, arena);
  rule.properties = entry.properties;
  return rule;
}

TableReader::Meaning TableReader::read(SymbolId symbol) {
  Words& words = workspace_.words;
  const std::string_view text = table().symbol_text(symbol);
  if (text == kBlockSeparator) return {Meaning::Kind::kSeparator};
  if (!table().is_hierarchical() || !is_bracketed(text)) {
    return {Meaning::Kind::kWord, words.parse(text, use_.output_factors)};
  }
  if (label_joint(text) == text.npos) {
    return {Meaning::Kind::kLabel, words.intern(text.substr(1, text.size() - 2))};
  }
  const LabelPair labels = split_labels(text);
  return {Meaning::Kind::kSlot, words.intern(labels.target), words.intern(labels.source)};
}

void TableReader::convert_target(const TableRule& entry, Rule& rule, Arena& arena) {
  // Each of the entry's symbols makes one symbol or one more block at most.
  Symbol* symbols = arena.allocate<Symbol>(entry.target.size());
  Side::Block* blocks = arena.allocate<Side::Block>(entry.target.size() + 1);
  Side::Block* last = blocks;
  *last = {0, kNoString};
  for (const SymbolId symbol : entry.target) {
    const Meaning& found = meaning(symbol);
    if (found.kind == Meaning::Kind::kLabel) {
      last->label = found.id;
    } else if (found.kind == Meaning::Kind::kSeparator) {
      last[1] = {last->end, kNoString};
      ++last;
    } else {
      symbols[last->end++] = {found.id,
                              found.kind == Meaning::Kind::kSlot ? kUnlinked : Symbol::kNoChild};
    }
  }
  const Span<Symbol> target(symbols, last->end);
  rule.target = {target, {blocks, static_cast<size_t>(last + 1 - blocks)}};
  rule.category = rule.label();
  if (last != blocks) {
    labels_.clear();
    for (const Side::Block& block : rule.target.blocks) labels_.push_back(block.label);
    rule.category = workspace_.words.category(labels_);
  }
  if (!link_children(rule, target, workspace_.words, arena)) {
    throw BadInput(use_.name + " has a rule whose alignment does not fit its symbols");
  }
}

Span<const NamedValue> TableReader::convert_sparse(std::string_view text, Arena& arena) {
  std::vector<NamedValue> values;
  for (auto name = pop_token(text); !name.empty(); name = pop_token(text)) {
    values.push_back({use_.name, name, parse_float(pop_token(text))});
  }
  return arena.copy(values);
}

}  // namespace mosescompat
