// Walks an extract file in which equal sides stand together, as they do once it is sorted.
#pragma once

#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "common/hash.hh"
#include "scoring/repeats.hh"
#include "scoring/rule_text.hh"
#include "scoring/source_ledger.hh"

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

// The target sides of one source side, of which none may come twice. They are only looked up once
// their order has broken.
class TargetsSeen {
 public:
  void clear() {
    in_order_.clear();
    if (!all_.empty()) all_ = {};
  }

  void add(std::string_view side) {
    if (all_.empty() && (in_order_.empty() || sorts_before(in_order_.back(), side))) {
      return in_order_.push_back(side);
    }
    if (all_.empty()) all_.insert(in_order_.begin(), in_order_.end());
    if (!all_.insert(side).second) {
      throw BadInput("the file is not sorted: " + quoted(side) +
                     " has come before with this source side; sort it with LC_ALL=C sort");
    }
  }

 private:
  std::vector<std::string_view> in_order_;
  std::unordered_set<std::string_view> all_;
};

// Calls, properly nested, the visitor's begin_source(text), begin_target(text), add(other fields),
// end_target() and end_source(). The texts live until this returns. `chunk` holds whole source
// groups, and `after` is the source side of the group before them, if any. The result is for a
// SourceLedger.
template <class Visitor>
SourceMarks walk_sorted_pairs(std::string_view chunk, std::string_view after, Visitor& visitor) {
  constexpr const char* kLayout = "SOURCE ||| TARGET ||| ...";
  std::string storage;
  std::string_view last_source = after, last_target;
  SourceMarks sources;
  TargetsSeen targets;
  size_t lines = 0;
  for_each_line(tidy(chunk, storage), [&](std::string_view line) {
    ++lines;
    uint32_t times = pop_repeats(line);
    if (line = trim(line); line.empty()) return;
    const std::string_view source = pop_inner_field(line, kLayout);
    const std::string_view target = pop_inner_field(line, kLayout);
    if (source.empty() || target.empty()) throw BadInput("a side of this rule is empty");
    const bool open = !last_target.empty();
    const bool new_source = !open || source != last_source;
    if (new_source || target != last_target) {
      if (open) visitor.end_target();
      if (open && new_source) visitor.end_source();
      if (new_source) {
        const bool in_order = last_source.empty() || sorts_before(last_source, source);
        sources.marks.push_back({hash_text(source), lines - 1, in_order});
        targets.clear();
        visitor.begin_source(last_source = source);
      }
      targets.add(target);
      visitor.begin_target(last_target = target);
    }
    for (; times > 0; --times) visitor.add(line);
  });
  if (!last_target.empty()) {
    visitor.end_target();
    visitor.end_source();
  }
  return sources;
}

}  // namespace mosescompat::scoring
