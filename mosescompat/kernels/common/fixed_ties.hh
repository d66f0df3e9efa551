// Unstable sorts that leave equal items in the same order with every standard library. It is the
// order of GCC's, so a tie at a limit falls as it does in a Moses that was built on Linux. The
// methods are introsort and introselect (Musser 1997), and every comparison in them matters.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

namespace mosescompat::fixed_ties {
namespace detail {

// The hole sinks to a leaf, and `item` rises from there.
template <class It, class Item, class Less>
void fill_heap(It heap, ptrdiff_t size, ptrdiff_t top, Item item, Less less) {
  ptrdiff_t hole = top;
  for (ptrdiff_t child; (child = 2 * hole + 1) < size; hole = child) {
    child += child + 1 < size && !less(heap[child + 1], heap[child]);
    heap[hole] = std::move(heap[child]);
  }
  for (; hole > top && less(heap[(hole - 1) / 2], item); hole = (hole - 1) / 2) {
    heap[hole] = std::move(heap[(hole - 1) / 2]);
  }
  heap[hole] = std::move(item);
}

// Makes [begin, middle) a heap of the least items.
template <class It, class Less>
void select_heap(It begin, It middle, It end, Less less) {
  const ptrdiff_t size = middle - begin;
  for (ptrdiff_t at = size / 2; at-- > 0;) fill_heap(begin, size, at, std::move(begin[at]), less);
  for (It at = middle; at != end; ++at) {
    if (less(*at, *begin)) fill_heap(begin, size, 0, std::exchange(*at, std::move(*begin)), less);
  }
}

// Around the median of three, which goes to the front. Returns the start of the upper part.
template <class It, class Less>
It split(It begin, It end, Less less) {
  It low = begin + 1, high = begin + (end - begin) / 2;
  const It last = end - 1;
  if (less(*low, *high)) {
    std::iter_swap(begin, less(*high, *last) ? high : less(*low, *last) ? last : low);
  } else {
    std::iter_swap(begin, less(*low, *last) ? low : less(*high, *last) ? last : high);
  }
  for (high = last;; std::iter_swap(low++, high--)) {
    while (less(*low, *begin)) ++low;
    while (less(*begin, *high)) --high;
    if (low >= high) return low;
  }
}

template <class It, class Less>
void insertion_sort(It begin, It end, Less less) {
  for (It next = begin; next != end; ++next) {
    auto item = std::move(*next);
    It at = next;
    for (; at != begin && less(item, at[-1]); --at) *at = std::move(at[-1]);
    *at = std::move(item);
  }
}

// After so many splits, the pivots are bad, and a heap takes over.
inline int most_splits(ptrdiff_t size) { return 2 * (63 - __builtin_clzll(size | 1)); }

}  // namespace detail

template <class It, class Less>
void partial_sort(It begin, It middle, It end, Less less) {
  if (begin == middle) return;
  detail::select_heap(begin, middle, end, less);
  while (--middle != begin) {
    detail::fill_heap(begin, middle - begin, 0, std::exchange(*middle, std::move(*begin)), less);
  }
}

template <class It, class Less>
void sort(It begin, It end, Less less, int splits) {
  while (end - begin > 16) {
    if (splits-- == 0) return fixed_ties::partial_sort(begin, end, end, less);
    const It upper = detail::split(begin, end, less);
    fixed_ties::sort(upper, std::exchange(end, upper), less, splits);
  }
  detail::insertion_sort(begin, end, less);
}

template <class It, class Less>
void sort(It begin, It end, Less less) {
  fixed_ties::sort(begin, end, less, detail::most_splits(end - begin));
}

template <class It, class Less>
void nth_element(It begin, It nth, It end, Less less) {
  if (nth == end) return;
  for (int splits = detail::most_splits(end - begin); end - begin > 3; --splits) {
    if (splits == 0) {
      detail::select_heap(begin, nth + 1, end, less);
      return std::iter_swap(begin, nth);
    }
    const It upper = detail::split(begin, end, less);
    (upper <= nth ? begin : end) = upper;
  }
  detail::insertion_sort(begin, end, less);
}

}  // namespace mosescompat::fixed_ties
