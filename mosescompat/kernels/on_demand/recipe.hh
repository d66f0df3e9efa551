// How the rules of an index are found and scored: as Recipe in formats/aligned_index.py.
#pragma once

#include <cstdint>
#include <vector>

namespace mosescompat::on_demand {

// What a source side can be at most.
struct SourceLimits {
  int symbols, gapped_symbols;  // words and slots; the second if it has a gap
  int slots, gaps;
  int span;  // from its first word to its last, in the corpus
};

struct Recipe {
  SourceLimits limits;
  bool has_target_gaps;
  uint32_t sample;  // places of a pattern; 0 for all
  bool fractional_counts;
  std::vector<float> good_turing;
  float min_count_hierarchical, min_count_gapped, min_direct_probability;
  bool reordering;
  double reordering_smoothing;

  bool is_hierarchical() const { return limits.slots > 0; }
};

}  // namespace mosescompat::on_demand
