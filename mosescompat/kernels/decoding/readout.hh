// From a finished hypergraph to translations with their feature values, for every search.
#pragma once

#include <deque>
#include <string>
#include <unordered_map>
#include <vector>

#include "decoding/edge_list.hh"
#include "decoding/kbest.hh"
#include "decoding/search.hh"

namespace mosescompat {

// What a hyperedge adds, whichever derivations its children have.
struct Contribution {
  const Hypothesis* edge;
  Features rule;  // those that need no context
  Features all;
  float rule_estimate, score;
};

// A hyperedge over one derivation of each child.
struct Application {
  const Contribution* own;
  std::vector<uint32_t> children;  // earlier applications of the same list
  uint32_t vertex;                 // in a search graph, the best application with its state
  Features features;               // with those of its children
  float score;
};

struct Translation {
  uint32_t root;     // among the readout's applications
  std::string text;  // without <s> and </s>
};

// Where each source symbol of the edge's rule stands in the input.
std::vector<Range> source_ranges(const Hypothesis& edge);

std::string spell(Span<const WordId> sentence, const FactorOrder& factors, const Words& words);

// The word as the output shows it. <s> and </s> keep their first factor, by which they are known.
inline WordId printed(WordId word, Workspace& workspace) {
  if (is_boundary(workspace.words.factor_text(word, 0))) return word;
  return workspace.words.project(word, workspace.model.output_factors);
}

// What it gives is valid as long as it lives, and until the worker's next sentence.
class Readout {
 public:
  Readout(Workspace& workspace, Search& search) : workspace_(workspace), search_(search) {}

  // For each `distinct` translation it looks at `factor` derivations; with 0, at all that it takes.
  std::vector<Translation> best(uint32_t size, bool distinct, uint32_t factor);
  // Derivations drawn with the probability that their scores give them.
  std::vector<Translation> samples(const EdgeList& list, uint32_t count, uint64_t seed);
  // Of all those translations. The entries of a list differ little, and share the rest.
  const std::vector<Application>& applications() const { return applications_; }

  // The list's edges, but for those into its added goal.
  std::vector<Application> search_graph(const EdgeList& list);
  // Each rule of Search::options() by itself.
  std::vector<Application> options();

  // Calls on_word(application, position in its rule's target) for each word that a block of an
  // application writes, <s> and </s> included.
  template <class OnWord>
  void for_each_word(uint32_t application, size_t block, OnWord&& on_word) const {
    const Application& at = applications_[application];
    walk_output(
        *at.own->edge, block, is_bottom_up(),
        [&](size_t child, size_t part) { for_each_word(at.children[child], part, on_word); },
        [&](uint32_t position) { on_word(application, position); });
  }
  // Without <s> and </s>.
  std::vector<WordId> words_of(const Translation& translation) const;
  // What an edge adds to its children's.
  const Features& features_of(const Hypothesis& edge) { return contribution(edge).all; }

 private:
  static constexpr uint32_t kUnlisted = UINT32_MAX;

  // Of a rule by itself.
  struct RuleValues {
    Features exact;
    float guess;  // the rest of its estimate
  };

  const RuleValues& values_of(const Rule& rule);
  const Contribution& contribution(const Hypothesis& edge);
  Application describe(const Hypothesis& edge, std::vector<uint32_t> children,
                       const std::vector<Application>& earlier);
  uint32_t add_derivation(KBest& kbest, const Derivation& derivation);
  void name_displaced_features(KBest& kbest, const Derivation& derivation, Features& features);
  void collect_words(KBest& kbest, const Derivation& derivation, size_t block,
                     std::vector<WordId>& words);
  void drop_boundaries(std::vector<WordId>& words) const;
  Features blank() const { return {std::vector<float>(weights().dense.size()), {}}; }
  const Weights& weights() const { return workspace_.features.weights(); }
  bool is_bottom_up() const { return workspace_.model.search.is_bottom_up(); }

  Workspace& workspace_;
  Search& search_;
  std::unordered_map<const Rule*, RuleValues> rule_values_;
  std::unordered_map<uint32_t, Contribution> contributions_;  // by the edge's id
  std::deque<Contribution> options_;
  std::vector<Application> applications_;
  std::vector<uint32_t> listed_;  // by a Derivation's id, its place among the applications
  Arena scratch_;
};

}  // namespace mosescompat
