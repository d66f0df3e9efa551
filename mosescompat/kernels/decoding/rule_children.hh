// Which slots of a rule are one child, as its alignment says: see formats/rule-table.md.
#pragma once

#include "common/arena.hh"
#include "decoding/rule.hh"

namespace mosescompat {

constexpr uint16_t kUnlinked = Symbol::kNoChild - 1;

// `target` is the rule's target, whose slots come as kUnlinked; its source slots come numbered one
// by one. Gives every slot its child and block, and sets the rule's child_categories. Returns false
// if the links make no sense: a binary table is not validated when it opens.
bool link_children(Rule& rule, Span<Symbol> target, Words& words, Arena& arena);

}  // namespace mosescompat
