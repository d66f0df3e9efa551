// What a search sees of any table: a trie over source sides, with rules at its nodes.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "common/arena.hh"
#include "common/span.hh"
#include "formats/rule_syntax.hh"

namespace mosescompat {

// A token of one table: a word with its factors, `[source][target]`, a left-hand `[label]`, or
// `||`. Ids count from 0.
using SymbolId = uint32_t;

// A rule as its table holds it. It knows nothing of weights.
struct TableRule {
  Span<const SymbolId> target;         // as written: left-hand labels and `||` included
  Span<const SymbolId> source_labels;  // the left-hand label of each source block; none in a phrase
  Span<const Link> links;              // in range, and every non-terminal has one; sorted
  const float* scores;                 // natural logarithms, floored at -100 as in Moses
  std::string_view sparse;             // `name value name value`
  std::string_view properties;         // `{{Key value}}`
};

// Immutable, so safe from many threads. Damage in a compiled table throws BadInput.
//
// The path to a node spells a source side without its left-hand labels. A non-terminal on it has
// its own source label and the target label of the (first) target position that it is linked to.
class RuleTable {
 public:
  using Node = uint64_t;
  static constexpr Node kNoNode = UINT64_MAX;
  static constexpr SymbolId kNoSymbol = UINT32_MAX;

  struct Branch {
    SymbolId symbol;
    Node node;
  };

  virtual ~RuleTable() = default;

  virtual size_t score_count() const = 0;
  virtual bool is_hierarchical() const = 0;  // some rule has a left-hand label
  virtual bool has_gaps() const = 0;         // some rule has several blocks on a side
  virtual bool has_source_gaps() const { return false; }
  // Unknown for the files of Moses's binarisers, which do not record it.
  virtual std::optional<uint64_t> rule_count() const { return std::nullopt; }
  // Those that are not in GNF, which its search leaves out. Unknown as rule_count() is.
  virtual std::optional<uint64_t> non_gnf_count() const { return std::nullopt; }

  virtual SymbolId find_symbol(std::string_view text) const = 0;
  virtual std::string_view symbol_text(SymbolId symbol) const = 0;

  virtual Node root() const = 0;
  // Follows a word or `||`. Gives kNoNode if no source side goes on that way, as for kNoSymbol.
  // A table of Moses's may find a symbol, or a node, that has no rules at it or beyond.
  virtual Node step(Node node, SymbolId symbol) const = 0;
  // Replaces `branches` with the non-terminals that can follow, in an order that the table's text
  // fixes.
  virtual void nonterminal_branches(Node node, std::vector<Branch>& branches) const = 0;
  // Replaces `rules` with those that end here, in file order. They may point into `scratch`.
  virtual void rules(Node node, std::vector<TableRule>& rules, Arena& scratch) const = 0;

  // As nonterminal_branches(), for words and `||`. Only a listable table knows them.
  virtual bool is_listable() const { return false; }
  virtual void word_branches(Node /*node*/, std::vector<Branch>& branches) const {
    branches.clear();
  }

  // What a left-to-right search calls in place of rules(), with the `path` that led to `node`.
  // Moses's hashed phrase tables (.minphr, ProbingPT) answer only this, as they need the words.
  virtual void phrase_rules(Node node, Span<const SymbolId> /*path*/, std::vector<TableRule>& found,
                            Arena& scratch) const {
    rules(node, found, scratch);
  }

  // Moses's .minlexr has no trie, and answers only hashed_scores(). To ask any reordering table,
  // use reordering_scores.hh.
  virtual bool is_hashed_by_pair() const { return false; }
  virtual const float* hashed_scores(std::string_view /*source*/, std::string_view /*target*/,
                                     Arena& /*scratch*/) const {
    return nullptr;
  }
};

}  // namespace mosescompat
