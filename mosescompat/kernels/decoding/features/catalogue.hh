// The features that kernels offer. mosescompat.decoding.features maps moses.ini lines to them.
// `index` is a feature's first dense weight; `name` begins the names of its sparse values.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <unordered_set>
#include <vector>

#include "decoding/feature.hh"
#include "lm/ngram_model.hh"

namespace mosescompat {

// A recipe that constructs `Kind(words, arguments...)`.
template <class Kind, class... Arguments>
FeatureRecipe recipe(Arguments... arguments) {
  return {[=](Words& words) { return std::make_unique<Kind>(words, arguments...); }};
}

// counts.cc
FeatureRecipe word_penalty(uint32_t index);
FeatureRecipe phrase_penalty(uint32_t index);
FeatureRecipe source_gap_degree(uint32_t index);
FeatureRecipe target_gap_degree(uint32_t index);
FeatureRecipe gap_penalty(uint32_t index);

// gaps.cc
FeatureRecipe target_gap_length(uint32_t index);
FeatureRecipe crossing_count(uint32_t index);

// language_model.cc
FeatureRecipe language_model(uint32_t index, std::shared_ptr<const NgramModel> model,
                             uint32_t order, uint32_t factor, bool counts_unknown);

// operation_sequence.cc. With `counts`, four counts follow the probability.
FeatureRecipe operation_sequence(uint32_t index, std::shared_ptr<const NgramModel> model,
                                 uint32_t input_factor, uint32_t output_factor, bool counts);

// reordering.cc
struct ReorderingModel {
  std::shared_ptr<const RuleTable> table;     // null if rules have the scores as a property
  FactorOrder input_factors, output_factors;  // no output factors: by the source phrase alone
  std::array<uint32_t, 4> classes;            // for monotone, swap, to the left, to the right
  bool backward, forward, hierarchical;
  bool collapses;               // one weight for each direction
  std::vector<float> defaults;  // for phrases that the table lacks
};
FeatureRecipe distortion(uint32_t index, bool early);
FeatureRecipe lexical_reordering(uint32_t index, ReorderingModel model);

// sparse.cc. Words outside a list count as OTHER.
using WordList = std::optional<std::unordered_set<std::string>>;
struct CountedWords {
  uint32_t factor;
  WordList listed;
};
FeatureRecipe phrase_length(std::string name);
FeatureRecipe source_word_deletion(std::string name, CountedWords source);
FeatureRecipe target_word_insertion(std::string name, CountedWords target);
FeatureRecipe word_translation(std::string name, CountedWords source, CountedWords target);

// syntax.cc
FeatureRecipe soft_matching(std::string name, bool scores_identical);
FeatureRecipe tree_match(uint32_t index, std::string default_label);

// forced.cc
FeatureRecipe forced_decoding(uint32_t index, FactorOrder factors, bool negates, bool soft);

}  // namespace mosescompat
