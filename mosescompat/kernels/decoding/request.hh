// What is wanted of one search, and what it gives. mosescompat.decoding.request describes both.
#pragma once

#include <optional>

#include "decoding/readout.hh"

namespace mosescompat {

struct NgramRequest {
  bool counts;
  double scale;
  uint32_t edges_per_word;
};

struct Request {
  uint32_t n_best, candidates, samples;
  bool distinct, derivations, search_graph, dead_ends, hypergraph, options;
  std::optional<NgramRequest> ngrams;

  uint32_t n_best_factor;
  uint64_t seed;
  std::vector<std::string> feature_names;

  bool needs_rivals() const {
    return n_best > 1 || candidates || samples || search_graph || hypergraph;
  }
};

// It points into the workspace, and is valid until the next search.
struct Result {
  // Reads out the search that has just ended.
  Result(const Request& request, Workspace& workspace, Search& search);

  Readout readout;
  uint64_t lm_queries;
  std::vector<Translation> translations, candidates, samples;
  std::string factored_text;
  std::vector<Application> search_graph, options;
  std::string hypergraph;
  std::vector<std::pair<std::string, double>> ngrams;
  double expected_length = 0;

 private:
  void weigh_ngrams(const NgramRequest& request, std::vector<std::vector<WordId>>& sentences,
                    const EdgeList& list, Workspace& workspace);
};

}  // namespace mosescompat
