// Look-up in the suffix arrays that training/extraction/suffix_array.py sorts.
#pragma once

#include <algorithm>
#include <cstdint>

#include "common/span.hh"

namespace mosescompat {

// Of `suffixes` of `text` that share their first `depth` words, those that go on with `word`.
inline Span<const uint32_t> narrow_suffixes(Span<const uint32_t> text,
                                            Span<const uint32_t> suffixes, size_t depth,
                                            uint32_t word) {
  const auto word_after = [&](uint32_t at) {
    return at + depth < text.size() ? text[at + depth] : 0;
  };
  const uint32_t* first = std::partition_point(suffixes.begin(), suffixes.end(),
                                               [&](uint32_t at) { return word_after(at) < word; });
  const uint32_t* last = std::partition_point(first, suffixes.end(),
                                              [&](uint32_t at) { return word_after(at) == word; });
  return {first, size_t(last - first)};
}

}  // namespace mosescompat
