// Walks a sorted extract file, and checks that it is sorted.
#pragma once

#include <string>
#include <string_view>

#include "scoring/rule_text.hh"

namespace mosescompat::scoring {

// The order of `LC_ALL=C sort` on lines that begin with these fields. The separator takes part, so
// `a b` comes before `a`.
inline bool sorts_before(std::string_view a, std::string_view b) {
  const size_t shared = std::min(a.size(), b.size());
  if (const int order = a.compare(0, shared, b, 0, shared)) return order < 0;
  const auto byte = [&](std::string_view field, size_t i) -> unsigned char {
    return i < field.size() ? field[i] : i == field.size() ? ' ' : '|';
  };
  for (size_t i = shared; i < shared + 4; ++i) {
    if (byte(a, i) != byte(b, i)) return byte(a, i) < byte(b, i);
  }
  return false;
}

// Whether `side` begins a new group, which must sort after the `last`: empty before the first.
inline bool begins_group(std::string_view side, std::string_view last) {
  if (side.empty()) throw BadInput("a side of this rule is empty");
  if (side == last) return false;
  if (!last.empty() && sorts_before(side, last)) {
    throw BadInput("the file is not sorted: " + quoted(side) + " comes after " + quoted(last) +
                   "; sort it with LC_ALL=C sort");
  }
  return true;
}

// Calls, properly nested, the visitor's begin_source(text), begin_target(text), add(other fields),
// end_target() and end_source(). The texts live until this returns. `chunk` holds whole source
// groups, and `after` is the source side of the group before them, if any.
template <class Visitor>
void walk_sorted_pairs(std::string_view chunk, std::string_view after, Visitor& visitor) {
  constexpr const char* kLayout = "SOURCE ||| TARGET ||| ...";
  std::string storage;
  std::string_view last_source = after, last_target;
  for_each_record(tidy(chunk, storage), [&](std::string_view line) {
    const std::string_view source = pop_inner_field(line, kLayout);
    const std::string_view target = pop_inner_field(line, kLayout);
    const bool open = !last_target.empty();
    const bool new_source = begins_group(source, last_source) || !open;
    if (begins_group(target, new_source ? "" : last_target)) {
      if (open) visitor.end_target();
      if (open && new_source) visitor.end_source();
      if (new_source) visitor.begin_source(last_source = source);
      visitor.begin_target(last_target = target);
    }
    visitor.add(line);
  });
  if (!last_target.empty()) {
    visitor.end_target();
    visitor.end_source();
  }
}

}  // namespace mosescompat::scoring
