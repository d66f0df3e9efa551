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

// The side that the current lines share.
class SortedSide {
 public:
  explicit SortedSide(std::string_view text = {}) : text_(text) {}

  std::string_view text() const { return text_; }
  void reset() { text_ = {}; }

  // Whether `field` is another side than the current one. If so, `advance` makes it current.
  bool differs(std::string_view field) {
    if (field.empty()) throw BadInput("a side of this rule is empty");
    if (field == text_) return false;
    next_ = single_spaced(field, storage_[spare_]);
    if (next_ == text_) return false;
    if (!text_.empty() && sorts_before(next_, text_)) {
      throw BadInput("the file is not sorted: " + quoted(next_) + " comes after " + quoted(text_) +
                     "; sort it with LC_ALL=C sort");
    }
    return true;
  }

  std::string_view advance() {
    spare_ ^= 1;
    return text_ = next_;
  }

 private:
  std::string_view text_, next_;
  std::string storage_[2];  // for the two views, if the file's spacing is untidy
  int spare_ = 0;
};

// Calls, properly nested, the visitor's begin_source(text), begin_target(text), add(other fields),
// end_target() and end_source(). A text lives until its end_ call returns. `chunk` holds whole
// source groups, and `after` is the source side of the group before them, if any.
template <class Visitor>
void walk_sorted_pairs(std::string_view chunk, std::string_view after, Visitor& visitor) {
  constexpr const char* kLayout = "SOURCE ||| TARGET ||| ...";
  SortedSide source(after), target;
  bool open = false;
  for_each_record(chunk, [&](std::string_view line) {
    const std::string_view source_field = pop_inner_field(line, kLayout);
    const std::string_view target_field = pop_inner_field(line, kLayout);
    const bool new_source = source.differs(source_field);
    if (new_source) target.reset();
    if (target.differs(target_field)) {
      if (open) visitor.end_target();
      if (open && new_source) visitor.end_source();
      if (new_source) visitor.begin_source(source.advance());
      visitor.begin_target(target.advance());
      open = true;
    }
    visitor.add(line);
  });
  if (open) {
    visitor.end_target();
    visitor.end_source();
  }
}

}  // namespace mosescompat::scoring
