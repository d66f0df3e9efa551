#include "decoding/bottom_up/cyk_matcher.hh"

namespace mosescompat {
namespace {

constexpr uint32_t kAnyEnd = 0;

}  // namespace

CykMatcher::CykMatcher(const DecodingPath& path, Workspace& workspace, const Chart& chart,
                       const SourceLabels& source_labels, std::vector<Matches>& by_end)
    : model_(workspace.model),
      grammar_(path.steps[0], workspace),
      max_span_(path.max_span),
      chart_(chart),
      source_labels_(source_labels),
      by_end_(by_end),
      default_label_(workspace.words.intern(model_.default_label)) {
  for (const Model::SoftMatch& match : model_.soft_matches) {
    soft_matches_[workspace.words.intern(match.slot)].push_back(
        workspace.words.intern(match.child));
  }
}

void CykMatcher::begin_sentence(const Input& input, Span<const WordId> words) {
  words_.clear();
  for (uint32_t at = 0; at < words.size(); ++at) {
    words_.push_back(grammar_.word(words[at]));
    if (input.excludes_tables({at, at + 1})) words_.back().symbol = RuleTable::kNoSymbol;
  }
}

void CykMatcher::match_from_word(uint32_t begin) {
  set_begin(begin);
  follow_word(grammar_.root(), begin);
}

void CykMatcher::match_from_span(Range first) {
  set_begin(first.begin);
  if (first.end < last_end_) follow_slots(grammar_.root(), first.begin, first.end);
}

void CykMatcher::set_begin(uint32_t begin) {
  begin_ = begin;
  last_end_ = words_.size();
  if (max_span_) last_end_ = std::min(last_end_, begin + max_span_);
}

void CykMatcher::follow_word(Grammar::Node& node, uint32_t position) {
  if (Grammar::Node* next = grammar_.after_word(node, words_[position])) {
    arrive(*next, position + 1, false);
  }
}

void CykMatcher::follow_slots(Grammar::Node& node, uint32_t position, uint32_t only_end) {
  for (const Grammar::SlotBranch& slot : grammar_.slots(node)) {
    if (!soft_matches_.empty()) {
      if (const auto soft = soft_matches_.find(slot.labels.target); soft != soft_matches_.end()) {
        for (const StringId label : soft->second) follow_slot(slot, label, position, only_end);
      }
    }
    follow_slot(slot, slot.labels.target, position, only_end);
  }
}

void CykMatcher::follow_slot(const Grammar::SlotBranch& slot, StringId label, uint32_t position,
                             uint32_t only_end) {
  Span<const Constituent> candidates = chart_.starting_at(position, label);
  if (only_end != kAnyEnd) {
    if (candidates.empty() || candidates.back().end != only_end) return;
    candidates = {&candidates.back(), 1};
  }
  for (const Constituent& constituent : candidates) {
    if (constituent.end > last_end_) break;
    if (!tree_allows({position, constituent.end}, slot.labels.source)) continue;
    children_.push_back(constituent.items);
    arrive(*slot.node, constituent.end, only_end != kAnyEnd);
    children_.pop_back();
  }
}

void CykMatcher::arrive(Grammar::Node& node, uint32_t position, bool is_unary) {
  if (!is_unary) {
    for (const Grammar::RuleGroup& group : grammar_.rules(node)) {
      if (!tree_allows({begin_, position}, group.source_label)) continue;
      by_end_[position].add(group.rules, children_, model_.search.rule_limit);
    }
  }
  if (position < last_end_) {
    follow_word(node, position);
    follow_slots(node, position, kAnyEnd);
  }
}

bool CykMatcher::tree_allows(Range range, StringId label) const {
  if (!grammar_.use().matches_source_labels || source_labels_.has(range, label)) return true;
  return label == default_label_ &&
         (model_.default_label_everywhere || !source_labels_.is_constituent(range));
}

}  // namespace mosescompat
