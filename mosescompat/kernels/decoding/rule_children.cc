#include "decoding/rule_children.hh"

#include <algorithm>
#include <vector>

namespace mosescompat {
namespace {

// Source slots that share a target slot are one child. The links are sorted by source position.
size_t number_children(Span<const Link> links, Span<Symbol> source, Span<Symbol> target) {
  std::vector<uint16_t> block_counts;
  for (size_t i = 0; i < links.size(); ++i) {
    Symbol &from = source[links[i].source], &to = target[links[i].target];
    if (from.is_word()) continue;
    if (i == 0 || links[i - 1].source != links[i].source) {
      from.child = to.child == kUnlinked ? block_counts.size() : to.child;
      if (from.child == block_counts.size()) block_counts.push_back(0);
      from.block = block_counts[from.child]++;
    }
    to.child = from.child;
  }
  return block_counts.size();
}

bool link_blocks(Rule& rule, Span<Symbol> target, Words& words, Arena& arena) {
  const Span<Symbol> source = arena.copy(rule.source.symbols);
  for (Span<Symbol> side : {source, target}) {
    for (Symbol& symbol : side) symbol.child = symbol.is_word() ? symbol.child : kUnlinked;
  }
  const size_t children = number_children(rule.links, source, target);
  rule.source.symbols = source;
  const auto is_unlinked = [](const Symbol& symbol) { return symbol.child == kUnlinked; };
  if (std::any_of(source.begin(), source.end(), is_unlinked) ||
      std::any_of(target.begin(), target.end(), is_unlinked)) {
    return false;
  }

  std::vector<uint16_t> block_counts(children);
  for (Symbol& slot : target) {
    if (!slot.is_word()) slot.block = block_counts[slot.child]++;
  }
  for (const Link& link : rule.links) {
    if (link.block != Link::kInOrder) target[link.target].block = link.block;
  }

  const Span<StringId> categories(arena.allocate<StringId>(children), children);
  std::vector<StringId> labels;
  for (size_t child = 0; child < children; ++child) {
    if (block_counts[child] == 0) return false;
    labels.assign(block_counts[child], kNoString);
    for (const Symbol& slot : target) {
      if (slot.child != child) continue;
      if (slot.block >= labels.size() || labels[slot.block] != kNoString) return false;
      labels[slot.block] = slot.id;
    }
    categories[child] = labels.size() > 1 ? words.category(labels) : kNoString;
    if (labels.size() > 1) rule.child_categories = categories;
  }
  return true;
}

}  // namespace

bool link_children(Rule& rule, Span<Symbol> target, Words& words, Arena& arena) {
  const Span<const Symbol> source = rule.source.symbols;
  size_t slot_links = 0;
  bool one_to_one = true;
  const Link* previous = nullptr;
  for (const Link& link : rule.links) {
    if (link.source >= source.size() || link.target >= target.size()) return false;
    if (source[link.source].is_word() != target[link.target].is_word()) return false;
    if (source[link.source].is_word()) continue;
    one_to_one &= target[link.target].child == kUnlinked && link.block == Link::kInOrder &&
                  (!previous || previous->source < link.source);
    target[link.target].child = source[link.source].child;
    previous = &link;
    ++slot_links;
  }
  const auto is_slot = [](const Symbol& symbol) { return !symbol.is_word(); };
  const auto slots = [&](Span<const Symbol> side) -> size_t {
    return std::count_if(side.begin(), side.end(), is_slot);
  };
  if (one_to_one && slots(source) == slot_links && slots(target) == slot_links) return true;
  return link_blocks(rule, target, words, arena);
}

}  // namespace mosescompat
