// Rules stay in file order in the image. What gets sorted is a small note on each run of them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <queue>
#include <string>
#include <string_view>
#include <vector>

#include "common/bytes.hh"
#include "common/span.hh"
#include "formats/compiled/byte_writer.hh"
#include "formats/rule_table.hh"

namespace mosescompat::compiled {

// Consecutive rules that end at the same node.
struct Run {
  uint64_t offset;
  uint32_t bytes;
  uint32_t path_length : 31;
  // Under a rule limit a run is one rule, and these say what it is, and where and how well it
  // competes.
  uint32_t is_gnf : 1;
  SymbolId source_label;
  float score;
};

// A Run followed by its path, in a string of such.
class PackedRun {
 public:
  explicit PackedRun(const char* at) : at_(at) {}

  Run run() const { return load<Run>(at_); }
  size_t length() const { return run().path_length; }
  SymbolId operator[](size_t i) const { return load<SymbolId>(at_ + size_with(i)); }
  std::string_view bytes() const { return {at_, size_with(length())}; }

  // By path, and then in file order.
  bool operator<(const PackedRun& other) const {
    for (size_t i = 0, shared = std::min(length(), other.length()); i < shared; ++i) {
      if ((*this)[i] != other[i]) return (*this)[i] < other[i];
    }
    if (length() != other.length()) return length() < other.length();
    return run().offset < other.run().offset;
  }

 private:
  static size_t size_with(size_t symbols) { return sizeof(Run) + symbols * sizeof(SymbolId); }

  const char* at_;
};

inline void append_run(TextBuffer& packed, const Run& run, Span<const SymbolId> path) {
  append_raw(packed, run);
  for (const SymbolId symbol : path) append_raw(packed, symbol);
}

inline std::string sort_runs(std::string_view packed) {
  std::vector<PackedRun> runs;
  for (size_t at = 0; at < packed.size(); at += runs.back().bytes().size()) {
    runs.emplace_back(packed.data() + at);
  }
  std::stable_sort(runs.begin(), runs.end());  // for its speed on nearly sorted input
  std::string sorted;
  sorted.reserve(packed.size());
  for (const PackedRun& run : runs) sorted.append(run.bytes());
  return sorted;
}

// Calls visit(PackedRun) in order for all runs of some results of sort_runs().
template <class Visit>
void merge_runs(const std::vector<std::string_view>& batches, Visit&& visit) {
  const auto later = [](std::string_view a, std::string_view b) {
    return PackedRun(b.data()) < PackedRun(a.data());
  };
  std::priority_queue<std::string_view, std::vector<std::string_view>, decltype(later)> heap(later);
  for (const std::string_view batch : batches) {
    if (!batch.empty()) heap.push(batch);
  }
  while (!heap.empty()) {
    std::string_view batch = heap.top();
    heap.pop();
    do {
      const PackedRun run(batch.data());
      visit(run);
      batch.remove_prefix(run.bytes().size());
    } while (!batch.empty() && (heap.empty() || later(heap.top(), batch)));
    if (!batch.empty()) heap.push(batch);
  }
}

}  // namespace mosescompat::compiled
