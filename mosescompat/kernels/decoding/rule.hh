// The one rule type of every search: blocks of words, and of slots for a child's blocks.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>

#include "common/span.hh"
#include "decoding/scores.hh"
#include "decoding/words.hh"
#include "formats/rule_syntax.hh"

namespace mosescompat {

struct Symbol {
  static constexpr uint16_t kNoChild = UINT16_MAX;

  uint32_t id;                // a word's WordId, or the StringId of a slot's label on this side
  uint16_t child = kNoChild;  // children count in source order
  uint16_t block = 0;         // which of the child's blocks fills the slot

  bool is_word() const { return child == kNoChild; }
};

struct Side {
  struct Block {
    uint32_t end;    // one past its last symbol
    StringId label;  // kNoString in a phrase
  };

  Span<const Symbol> symbols;
  Span<const Block> blocks;

  uint32_t begin_of(size_t block) const { return block == 0 ? 0 : blocks[block - 1].end; }
  Span<const Symbol> block(size_t which) const {
    return symbols.subspan(begin_of(which), blocks[which].end - begin_of(which));
  }
};

// A sparse value that came with a rule.
struct NamedValue {
  std::string_view feature, name;
  float value;
};

struct Rule {
  enum class Origin : uint8_t {
    kTable,
    kPartial,  // from a table, with factors that a later step will add
    kUnknownWord,
    kMarkup,
  };

  // Set by FeatureSet::score. The search reads little else, so they come first.
  float score = 0;     // of the features that need no context
  float estimate = 0;  // `score`, and a guess at the others
  const void* const* notes = nullptr;

  StringId category = kNoString;  // of its target labels

  Origin origin = Origin::kTable;
  Side source, target;
  Span<const Link> links;
  Span<const Value> values;  // what the rule came with, such as its table's scores
  Span<const NamedValue> named_values;
  std::string_view properties;

  // For each child, the category that it must have if it has several target blocks, else kNoString.
  // Empty if every child has one block.
  Span<const StringId> child_categories;

  StringId label() const { return target.blocks[0].label; }
};

// In Greibach normal form: one block a side, a source word, and target words before any slot.
inline bool is_gnf(const Rule& rule) {
  const auto is_word = [](const Symbol& symbol) { return symbol.is_word(); };
  const Span<const Symbol> source = rule.source.symbols, target = rule.target.symbols;
  return rule.source.blocks.size() == 1 && rule.target.blocks.size() == 1 &&
         rule.child_categories.empty() && std::any_of(source.begin(), source.end(), is_word) &&
         std::all_of(source.begin(), source.end(), [](const Symbol& s) { return s.block == 0; }) &&
         !target.empty() && target[0].is_word() &&
         std::is_partitioned(target.begin(), target.end(), is_word);
}

// Alternatives for one source side, best estimate first.
using RuleList = Span<const Rule* const>;

}  // namespace mosescompat
