#include "decoding/left_to_right/gnf_planner.hh"

#include "decoding/left_to_right/distortion.hh"

namespace mosescompat {
namespace {

// Rules that order their children alike lead to the same stack.
bool classify_by_order(const Rule& rule, std::vector<uint32_t>& rule_class) {
  for (const Symbol& symbol : rule.target.symbols) {
    if (!symbol.is_word()) rule_class.push_back(symbol.child);
  }
  return is_gnf(rule);
}

// A rule's words must end here, so that the work for a span does not grow with its length.
uint32_t horizon(Range span, uint32_t max_span) {
  return max_span ? std::min(span.end, span.begin + max_span) : span.end;
}

}  // namespace

GnfPlanner::GnfPlanner(Workspace& workspace) : workspace_(workspace), terminal_rules_(workspace) {
  for (const DecodingPath& path : workspace.model.paths) {
    tables_.push_back({Grammar(path.steps[0], workspace, classify_by_order), path.max_span, {}});
  }
}

const Progress& GnfPlanner::begin_sentence(const Input& input) {
  size_ = input.size;
  terminal_rules_.collect(input);
  futures_.estimate(terminal_rules_, size_);
  for (Table& table : tables_) table.words = table.grammar.begin_sentence(input);
  moves_by_span_.clear();
  debt_index_.clear();
  debts_.assign(1, {});
  known_.assign(1, workspace_.graph.arena.make(Progress{0, 0, size_, 0}));
  return size_ ? owe(progress(0), {0, size_}) : progress(0);
}

Span<const Move> GnfPlanner::moves(const Progress& from) {
  const auto [known, is_new] = moves_by_span_.try_emplace(from.group);
  if (is_new) {
    const Range span = debts_[from.id].first;
    found_.clear();
    add_terminal_rules(span);
    for (Table& table : tables_) match(table, table.grammar.root(), span, span.begin);
    known->second = workspace_.graph.arena.copy(found_);
  }
  return known->second;
}

const Progress& GnfPlanner::advance(const Progress& from, const Move& move) {
  const Progress* next = &progress(debts_[from.id].rest);
  for (size_t i = move.site->owed.size(); i-- > 0;) next = &owe(*next, move.site->owed[i]);
  return *next;
}

const Progress& GnfPlanner::owe(const Progress& rest, Range span) {
  const uint32_t group = span.begin * (size_ + 1) + span.end;
  const uint64_t hash = mix(0, uint64_t{rest.id} << 32 | group);
  const uint32_t id = debt_index_.find_or_insert(hash, debts_.size(), [&](uint32_t other) {
    return debts_[other].first == span && debts_[other].rest == rest.id;
  });
  if (id == debts_.size()) {
    debts_.push_back({span, rest.id});
    known_.push_back(workspace_.graph.arena.make(
        Progress{id, group, rest.covered - span.size(), rest.future + futures_.of(span)}));
  }
  return progress(id);
}

// A terminal rule inside the span applies through the four glue rules, which leave the words before
// and after it to be translated in either order.
void GnfPlanner::add_terminal_rules(Range span) {
  const uint32_t end = horizon(span, tables_.front().max_span);
  for (uint32_t begin = span.begin; begin < end; ++begin) {
    for (const Option& option : terminal_rules_.starting_at(begin)) {
      const Range words = option.site->blocks[0];
      if (words.end > end) break;
      std::vector<Range> owed;
      if (span.begin < words.begin) owed.push_back({span.begin, words.begin});
      if (words.end < span.end) owed.push_back({words.end, span.end});
      add_move(option.rules, span, {&words, 1}, owed, !owed.empty());
      if (owed.size() < 2) continue;
      std::swap(owed[0], owed[1]);
      add_move(option.rules, span, {&words, 1}, owed, true);
    }
  }
}

void GnfPlanner::match(Table& table, Grammar::Node& node, Range span, uint32_t position) {
  if (position == span.end) {
    if (slots_.empty()) return;
    for (const RuleList& rules : table.grammar.rules(node)) add_matched(rules, span);
    return;
  }
  const uint32_t last_word_end = horizon(span, table.max_span);
  if (position < last_word_end) {
    if (Grammar::Node* next = table.grammar.after_word(node, table.words[position])) {
      words_.push_back({position, position + 1});
      match(table, *next, span, position + 1);
      words_.pop_back();
    }
  }
  for (const Grammar::SlotBranch& slot : table.grammar.slots(node)) {
    for (uint32_t end = position + 1; end <= span.end; ++end) {
      if (end > last_word_end) end = span.end;
      slots_.push_back({position, end});
      match(table, *slot.node, span, end);
      slots_.pop_back();
    }
  }
}

void GnfPlanner::add_matched(RuleList rules, Range span) {
  std::vector<Range> owed;
  for (const Symbol& symbol : rules[0]->target.symbols) {
    if (!symbol.is_word()) owed.push_back(slots_[symbol.child]);
  }
  add_move(rules, span, words_, owed, false);
}

// The distortion is that of Siahbani, Sankaran and Sarkar (2013).
void GnfPlanner::add_move(RuleList rules, Range span, Span<const Range> words,
                          Span<const Range> owed, bool is_glue) {
  Tour tour({span.begin, span.begin});
  uint32_t size = 0;
  for (const Range& range : words) {
    tour.visit(range);
    size += range.size();
  }
  for (const Range& range : owed) tour.visit(range);
  tour.visit({span.end, span.end});

  const Model& model = workspace_.model;
  Value values[2];
  size_t count = 0;
  if (model.rule_distortion_index) {
    values[count++] = {*model.rule_distortion_index + is_glue, -static_cast<float>(tour.distance)};
  }
  if (model.glue_penalty_index && is_glue) values[count++] = {*model.glue_penalty_index, 1};

  Arena& arena = workspace_.graph.arena;
  Site site{{arena.make(is_glue ? words[0] : span), 1}, arena.copy(Span<Value>(values, count))};
  site.owed = arena.copy(owed);
  found_.push_back({arena.make(site), rules, size, nullptr});
}

}  // namespace mosescompat
