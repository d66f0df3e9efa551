// The scored rules that one worker keeps from sentence to sentence.
#pragma once

#include <functional>
#include <list>
#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "decoding/feature.hh"

namespace mosescompat {

// An entry holds the rules that one decoding path has for one source side. A frequent side can have
// thousands of rules to rank for the few that are kept, so the entries used longest ago go first.
class RuleCache {
 public:
  using Drafts = std::vector<std::vector<Rule>>;  // not yet scored, with their parts anywhere
  using Read = std::function<Drafts()>;

  // The first number of a key, since GNF search reads one table in both ways.
  enum KeyKind : uint32_t { kPhraseKey, kGrammarKey };

  explicit RuleCache(const Words& words) : words_(words) {}

  // The lists that `read` gives for this key of the path that begins with `table`. They are valid
  // until the next sentence. Their notes go to `notes`.
  Span<const RuleList> find(const TableUse& table, Span<const uint32_t> key, const Read& read,
                            FeatureSet& features, Arena& notes);

  // These three are for the time between sentences.
  void evict_down_to(size_t bytes);
  void drop(const TableUse& table);
  // Each rule is scored again when it is next found, but need not be read or ranked again.
  void forget_notes() { ++scoring_; }

  // How much of Words::bytes() came from the tables, whose vocabulary bounds it.
  size_t table_word_bytes() const;

 private:
  struct Entry {
    const TableUse* table;
    std::string key;
    std::unique_ptr<char[]> memory = nullptr;  // holds the lists, their rules and all their parts
    size_t bytes = 0;
    Span<const RuleList> lists = {};
    Span<Rule> rules = {};
    uint64_t scoring = 0;
  };
  using Entries = std::list<Entry>;

  struct Shelf {
    std::unordered_map<std::string_view, Entries::iterator> entries;
    size_t word_bytes = 0;
  };

  static void pack(const Drafts& drafts, Entry& entry);
  void erase(Entries::iterator entry);

  const Words& words_;
  Entries entries_;  // the one used last comes first
  std::unordered_map<const TableUse*, Shelf> shelves_;
  size_t bytes_ = 0;
  uint64_t scoring_ = 1;  // counts the sets of features that have scored
};

}  // namespace mosescompat
