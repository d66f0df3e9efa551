// Everything that a search needs besides the sentence. Immutable, and shared by the workers.
// mosescompat.decoding.model describes each member.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "decoding/scores.hh"
#include "decoding/words.hh"
#include "formats/rule_table.hh"

namespace mosescompat {

class Feature;
struct Mixture;

// Each worker makes its own copy of a feature, so that features can cache without locks.
struct FeatureRecipe {
  std::function<std::unique_ptr<Feature>(Words&)> make;
};

struct TableUse {
  std::shared_ptr<const RuleTable> table;
  std::string name;
  uint32_t first_index, size;
  FactorOrder input_factors, output_factors;
  uint32_t limit;
  bool matches_source_labels;
  bool generates;
  uint32_t max_default_slot = 0, max_labelled_slot = 0;
  std::shared_ptr<const Mixture> mixture;
};

struct DecodingPath {
  std::vector<TableUse> steps;
  uint32_t max_span;
  uint32_t backoff;
};

// A limit of 0 is no limit. Thresholds are differences of score, at most 0.
struct SearchSettings {
  enum class Algorithm { kStack = 0, kCube = 1, kChart = 3, kGnf = 10 };

  Algorithm algorithm;
  uint32_t stack_size, stack_diversity;
  float beam_threshold;
  uint32_t pop_limit, pop_diversity;
  bool lazy_scoring;
  uint32_t rule_limit, partial_rule_limit;
  float rule_threshold;
  uint32_t max_phrase_length, max_gap_matches, max_pending_blocks, max_gapped_items;
  int distortion_limit;  // negative for none
  bool early_distortion_cost;
  bool drops_unknown, always_copies;
  bool is_guided;

  bool is_bottom_up() const { return algorithm == Algorithm::kChart; }
};

struct Model {
  struct UnknownLabel {
    std::string label;
    float log_probability;
  };
  struct SoftMatch {
    std::string child, slot;
  };

  Weights weights;
  std::vector<FeatureRecipe> features;
  std::vector<DecodingPath> paths;
  SearchSettings search;
  uint32_t factor_count;
  std::string factor_delimiter;
  FactorOrder output_factors;
  bool has_blocks, has_source_gaps;
  std::optional<uint32_t> unknown_word_index, distortion_index, inner_distortion_index;
  std::optional<uint32_t> glue_penalty_index, rule_distortion_index;
  std::string default_label;
  bool default_label_everywhere;
  std::vector<UnknownLabel> unknown_labels;
  std::vector<SoftMatch> soft_matches;
  size_t cache_bytes;
};

}  // namespace mosescompat
