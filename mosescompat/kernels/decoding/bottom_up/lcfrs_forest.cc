#include "decoding/bottom_up/lcfrs_forest.hh"

namespace mosescompat {
namespace {

uint64_t key_of(StringId category, const Extent& extent) {
  const auto pair = [&](size_t i) { return uint64_t{extent.ends[i]} << 32 | extent.ends[i + 1]; };
  return mix(mix(mix(0, uint64_t{category} << 2 | extent.fan_out), pair(0)), pair(2));
}

// Calls visit(key) for each way to leave some of the item's ends free.
template <class Visit>
void for_each_key(const Item& item, Visit&& visit) {
  const Extent& whole = item.cell->extent;
  for (uint32_t kept = 0; kept < 1u << 2 * whole.fan_out; ++kept) {
    Extent part = whole;
    for (size_t i = 0; i < part.ends.size(); ++i) {
      if (!(kept >> i & 1)) part.ends[i] = Extent::kFree;
    }
    visit(key_of(item.category, part));
  }
}

}  // namespace

void Forest::start(uint32_t input_size, const std::vector<Pattern>& patterns) {
  cells_.clear();
  cell_index_.clear();
  by_size_.assign(input_size + 1, {});
  slots_.clear();
  items_.clear();
  children_.clear();
  for (const Pattern& pattern : patterns) {
    borders_.assign(pattern.borders.begin(), pattern.borders.end());
    if (pattern.children.empty()) add_edge(pattern);
    for (uint32_t i = 0; i < pattern.children.size(); ++i) {
      const Pattern::Child& child = pattern.children[i];
      slots_.add(key_of(child.category, known_ends(child)), {&pattern, i});
    }
  }
}

Cell& Forest::cell(const Extent& extent) {
  const uint32_t id = cell_index_.find_or_insert(key_of(0, extent), cells_.size(), [&](uint32_t i) {
    return equal_words(cells_[i].extent.ends.data(), extent.ends.data(), extent.ends.size());
  });
  if (id == cells_.size()) {
    cells_.emplace_back().extent = extent;
    by_size_[extent.size()].push_back(&cells_.back());
  }
  return cells_[id];
}

void Forest::offer(Item& item) {
  for_each_key(item, [&](uint64_t key) {
    slots_.for_each(key, [&](Slot slot) {
      borders_.assign(slot.pattern->borders.begin(), slot.pattern->borders.end());
      children_.assign(slot.pattern->children.size(), nullptr);
      try_child(*slot.pattern, slot.child, item);
    });
  });
  for_each_key(item, [&](uint64_t key) { items_.add(key, &item); });
}

Extent Forest::known_ends(const Pattern::Child& child) const {
  Extent extent;
  extent.fan_out = child.fan_out;
  for (size_t i = 0; i < 2 * child.fan_out; ++i) {
    extent.ends[i] = borders_[child.borders[i / 2] + i % 2];
  }
  return extent;
}

void Forest::try_child(const Pattern& pattern, uint32_t which, Item& item) {
  const Pattern::Child& child = pattern.children[which];
  const Extent& extent = item.cell->extent;
  if (item.category != child.category || extent.fan_out != child.fan_out) return;

  const Extent before = known_ends(child);
  const auto border = [&](size_t i) -> uint32_t& { return borders_[child.borders[i / 2] + i % 2]; };
  bool fits = true;
  for (size_t i = 0; i < 2 * child.fan_out; ++i) {
    fits &= border(i) == Extent::kFree || border(i) == extent.ends[i];
    border(i) = extent.ends[i];
  }
  // Borders rise strictly: no symbol is empty, and no gap.
  uint32_t least = 0;
  for (const uint32_t position : borders_) {
    if (position != Extent::kFree) {
      fits &= position >= least;
      least = position;
    }
    ++least;
  }
  if (fits) {
    children_[which] = &item;
    bind_next_child(pattern);
    children_[which] = nullptr;
  }
  for (size_t i = 0; i < 2 * child.fan_out; ++i) border(i) = before.ends[i];
}

void Forest::bind_next_child(const Pattern& pattern) {
  const uint32_t next = std::find(children_.begin(), children_.end(), nullptr) - children_.begin();
  if (next == children_.size()) return add_edge(pattern);
  const Pattern::Child& child = pattern.children[next];
  items_.for_each(key_of(child.category, known_ends(child)),
                  [&](Item* item) { try_child(pattern, next, *item); });
}

void Forest::add_edge(const Pattern& pattern) {
  const Side& source = pattern.rules[0]->source;
  const uint32_t first_end = source.blocks[0].end;
  Extent extent;
  extent.ends[0] = borders_[0];
  extent.ends[1] = borders_[first_end];
  if (source.blocks.size() == 2) {
    extent = {{borders_[0], borders_[first_end], borders_[first_end + 1], borders_.back()}, 2};
  }
  if (pattern.max_span && extent.size() > pattern.max_span) return;
  const Span<Item*> children(arena_.allocate<Item*>(children_.size()), children_.size());
  for (size_t i = 0; i < children.size(); ++i) children[i] = children_[i];
  cell(extent).edges.push_back({pattern.rules, children, 0});
}

}  // namespace mosescompat
