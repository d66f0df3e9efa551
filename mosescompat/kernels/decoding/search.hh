// What the rest of the decoder knows of a search.
#pragma once

#include "decoding/feature.hh"
#include "decoding/hypergraph.hh"
#include "decoding/rule_cache.hh"

namespace mosescompat {

// What one worker's search works with. The worker keeps the words and the rules for longer.
struct Workspace {
  Workspace(const Model& model, const Replacements& replacements, Words& words, RuleCache& cache)
      : model(model),
        replacements(replacements),
        words(words),
        cache(cache),
        features(model, words) {}

  // As RuleCache::find(). `read` may put the parts of its rules in `drafts`.
  Span<const RuleList> rules(const TableUse& table, Span<const uint32_t> key,
                             const RuleCache::Read& read) {
    drafts.reset();
    return cache.find(table, key, read, features, notes);
  }

  const Model& model;
  const Replacements& replacements;  // the search is made anew when these change
  Words& words;
  RuleCache& cache;
  FeatureSet features;
  Arena notes;  // the features', on cached rules
  Arena drafts;
  Hypergraph graph;
};

class Search {
 public:
  virtual ~Search() = default;

  // Fills the workspace's hypergraph. It has no goal if the input has no translation.
  virtual void run(const Input& input) = 0;

  // Scores a hypothesis of the last run in its context again, into `scores`.
  virtual void rescore(const Hypothesis& hypothesis, Scores& scores) = 0;

  // All that the last run could choose from, if the search collects that before it starts.
  virtual std::vector<Option> options() const { return {}; }
};

}  // namespace mosescompat
