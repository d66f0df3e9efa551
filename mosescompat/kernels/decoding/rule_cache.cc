#include "decoding/rule_cache.hh"

namespace mosescompat {
namespace {

// Hands out memory from one block. Without a block it only measures.
class Packer {
 public:
  explicit Packer(char* block = nullptr) : block_(block) {}

  size_t used() const { return used_; }

  template <class T>
  Span<T> allocate(size_t count) {
    const size_t at = (used_ + alignof(T) - 1) & ~(alignof(T) - 1);
    used_ = at + count * sizeof(T);
    return block_ ? Span<T>(reinterpret_cast<T*>(block_ + at), count) : Span<T>();
  }

  // Points `items` to a copy of them.
  template <class T>
  Span<T> take(Span<const T>& items) {
    const Span<T> copy = allocate<T>(items.size());
    std::uninitialized_copy_n(items.begin(), copy.size(), copy.begin());
    items = copy;
    return copy;
  }

  void take(std::string_view& text) {
    Span<const char> letters = text;
    take(letters);
    text = {letters.data(), letters.size()};
  }

  Rule with_own_parts(Rule rule) {
    for (Side* side : {&rule.target, &rule.source}) {
      take(side->symbols);
      take(side->blocks);
    }
    take(rule.links);
    take(rule.values);
    take(rule.child_categories);
    const Span<const NamedValue> named = rule.named_values;
    const Span<NamedValue> copies = take(rule.named_values);
    for (size_t i = 0; i < named.size(); ++i) {
      std::string_view name = named[i].name;
      take(name);
      if (block_) copies[i].name = name;
    }
    take(rule.properties);
    return rule;
  }

 private:
  char* block_;
  size_t used_ = 0;
};

}  // namespace

Span<const RuleList> RuleCache::find(const TableUse& table, Span<const uint32_t> key,
                                     const Read& read, FeatureSet& features, Arena& notes) {
  const std::string_view spelt(reinterpret_cast<const char*>(key.data()),
                               key.size() * sizeof key[0]);
  Shelf& shelf = shelves_[&table];
  if (const auto known = shelf.entries.find(spelt); known != shelf.entries.end()) {
    entries_.splice(entries_.begin(), entries_, known->second);
  } else {
    Entry& added = entries_.emplace_front(Entry{&table, std::string(spelt)});
    const size_t word_bytes = words_.bytes();
    pack(read(), added);
    shelf.word_bytes += words_.bytes() - word_bytes;
    shelf.entries.emplace(added.key, entries_.begin());
    bytes_ += added.bytes;
  }
  Entry& entry = entries_.front();
  if (std::exchange(entry.scoring, scoring_) != scoring_) {
    for (Rule& rule : entry.rules) features.score(rule, notes);
  }
  return entry.lists;
}

void RuleCache::pack(const Drafts& drafts, Entry& entry) {
  size_t count = 0;
  Packer measure;
  for (const std::vector<Rule>& list : drafts) count += list.size();
  measure.allocate<RuleList>(drafts.size());
  measure.allocate<const Rule*>(count);
  measure.allocate<Rule>(count);
  for (const std::vector<Rule>& list : drafts) {
    for (const Rule& rule : list) measure.with_own_parts(rule);
  }
  entry.bytes = measure.used() + 2 * sizeof(Entry);  // with its part of the list and the index
  if (drafts.empty()) return;

  entry.memory.reset(new char[measure.used()]);
  Packer packer(entry.memory.get());
  const Span<RuleList> lists = packer.allocate<RuleList>(drafts.size());
  const Rule** member = packer.allocate<const Rule*>(count).data();
  entry.lists = lists;
  entry.rules = packer.allocate<Rule>(count);
  Rule* place = entry.rules.data();
  for (size_t i = 0; i < drafts.size(); ++i) {
    new (&lists[i]) RuleList(member, drafts[i].size());
    for (const Rule& rule : drafts[i]) *member++ = new (place++) Rule(packer.with_own_parts(rule));
  }
}

void RuleCache::evict_down_to(size_t bytes) {
  while (bytes_ > bytes) {
    shelves_[entries_.back().table].entries.erase(entries_.back().key);
    erase(std::prev(entries_.end()));
  }
}

void RuleCache::drop(const TableUse& table) {
  for (const auto& [key, entry] : shelves_[&table].entries) erase(entry);
  shelves_.erase(&table);
}

void RuleCache::erase(Entries::iterator entry) {
  bytes_ -= entry->bytes;
  entries_.erase(entry);
}

size_t RuleCache::table_word_bytes() const {
  size_t total = 0;
  for (const auto& [table, shelf] : shelves_) total += shelf.word_bytes;
  return total;
}

}  // namespace mosescompat
