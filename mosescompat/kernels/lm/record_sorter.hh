// Sorting in memory. lm/sorting.py builds the external sort on it.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>

#include "common/error.hh"
#include "lm/records.hh"

namespace mosescompat::lm {

// Sorts pointers by as many cells as fit in 64 bits, then each group of ties by the next ones.
class RecordSorter {
 public:
  RecordSorter(size_t key_cells, size_t width) : key_cells_(key_cells), width_(width) {}

  // Records with the same key become one, whose values are the sums of theirs.
  Cells sort(const std::vector<Span<const Cell>>& pieces) {
    size_t cells = 0;
    for (const auto& piece : pieces) cells += piece.size();
    items_.reserve(cells / width_);
    Cell used_bits = 1;
    for (const auto& piece : pieces) {
      for (const Cell* record = piece.begin(); record != piece.end(); record += width_) {
        items_.push_back({0, record});
        for (size_t i = 0; i < key_cells_; ++i) used_bits |= record[i];
      }
    }
    cell_bits_ = 32 - __builtin_clz(used_bits);
    sort_from(0, items_.data(), items_.data() + items_.size());
    spare_ = std::vector<Item>();
    return gather();
  }

 private:
  struct Item {
    uint64_t packed;  // once sorted: whether the key is that of the item before
    const Cell* record;
  };
  static constexpr int kDigitBits = 11;
  static constexpr ptrdiff_t kFewItems = 256;
  static constexpr size_t kAhead = 16;

  void sort_from(size_t cell, Item* begin, Item* end) {
    const size_t stop = std::min(key_cells_, cell + 64 / cell_bits_);
    for (Item* item = begin; item != end; ++item) {
      item->packed = 0;
      for (size_t i = cell; i < stop; ++i)
        item->packed = item->packed << cell_bits_ | item->record[i];
    }
    if (end - begin < kFewItems) {
      std::sort(begin, end, [](const Item& a, const Item& b) { return a.packed < b.packed; });
    } else {
      radix_sort(begin, end - begin, (stop - cell) * cell_bits_);
    }
    for (Item* ties_end; begin != end; begin = ties_end) {
      ties_end = std::find_if(begin, end, [&](const Item& b) { return b.packed != begin->packed; });
      if (stop < key_cells_ && ties_end - begin > 1) {
        sort_from(stop, begin, ties_end);
      } else {
        for (Item* item = begin; item != ties_end; ++item) item->packed = item != begin;
      }
    }
  }

  void radix_sort(Item* items, size_t count, int bits) {
    if (spare_.size() < count) spare_.resize(count);
    Item *from = items, *to = spare_.data();
    for (int shift = 0; shift < bits; shift += kDigitBits) {
      std::array<uint32_t, 1 << kDigitBits> starts{};
      const auto digit = [&](const Item& item) { return (item.packed >> shift) % starts.size(); };
      for (size_t i = 0; i < count; ++i) ++starts[digit(from[i])];
      if (starts[digit(*from)] == count) continue;
      std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0u);
      for (size_t i = 0; i < count; ++i) to[starts[digit(from[i])]++] = from[i];
      std::swap(from, to);
    }
    if (from != items) std::copy_n(from, count, items);
  }

  Cells gather() const {
    const auto is_new = [](const Item& item) { return !item.packed; };
    Cells sorted(std::count_if(items_.begin(), items_.end(), is_new) * width_);
    Cell* end = sorted.data();
    for (size_t at = 0; at < items_.size(); ++at) {
      const Item& item = items_[at];
      if (at + kAhead < items_.size()) __builtin_prefetch(items_[at + kAhead].record);
      if (is_new(item)) {
        end = std::copy_n(item.record, width_, end);
        continue;
      }
      Cell* sum = end - width_;
      for (size_t i = key_cells_; i < width_; ++i) {
        if (sum[i] && item.record[i] && sum[i] + item.record[i] >= kPruned) {
          throw BadInput("an n-gram occurs more than 2147483647 times");
        }
        sum[i] += item.record[i];
      }
    }
    return sorted;
  }

  size_t key_cells_, width_;
  int cell_bits_ = 0;
  std::vector<Item> items_, spare_;
};

}  // namespace mosescompat::lm
