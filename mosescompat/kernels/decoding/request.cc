#include "decoding/request.hh"

#include <numeric>

#include "decoding/ngram_statistics.hh"

namespace mosescompat {

Result::Result(const Request& request, Workspace& workspace, Search& search)
    : readout(workspace, search), lm_queries(workspace.features.lm_queries()) {
  translations = readout.best(request.n_best, request.distinct, request.n_best_factor);
  if (request.options) options = readout.options();
  if (request.search_graph) {
    search_graph = readout.search_graph(EdgeList(workspace.graph, request.dead_ends));
  }
  if (!translations.empty()) {
    FactorOrder all(workspace.model.factor_count);
    std::iota(all.begin(), all.end(), 0);
    factored_text = spell(readout.words_of(translations[0]), all, workspace.words);
  }
  if (request.candidates)
    candidates = readout.best(request.candidates, true, request.n_best_factor);
  if (!request.samples && !request.hypergraph && !request.ngrams) return;

  const EdgeList list(workspace.graph);
  samples = readout.samples(list, request.samples, request.seed);
  if (request.hypergraph) {
    hypergraph = TextGraph(list, list.scores, workspace)
                     .format(request.feature_names, [&](const Hypothesis& edge) -> const Features& {
                       return readout.features_of(edge);
                     });
  }
  if (request.ngrams && !candidates.empty()) {
    std::vector<std::vector<WordId>> sentences;
    for (const Translation& each : candidates) sentences.push_back(readout.words_of(each));
    weigh_ngrams(*request.ngrams, sentences, list, workspace);
  }
}

void Result::weigh_ngrams(const NgramRequest& request, std::vector<std::vector<WordId>>& sentences,
                          const EdgeList& list, Workspace& workspace) {
  const size_t kept = size_t{request.edges_per_word} * sentences[0].size();
  const TextGraph graph(list, list.pruned_scores(kept), workspace);
  NgramStatistics statistics(graph, request.scale);
  expected_length = statistics.expected_length(workspace.words);

  Sequences seen;
  for (std::vector<WordId>& words : sentences) {
    for (WordId& word : words) word = printed(word, workspace);
    for (size_t size = 1; size <= NgramStatistics::kMostWords; ++size) {
      for (size_t start = 0; start + size <= words.size(); ++start) {
        const Span<const WordId> ngram(&words[start], size);
        if (const uint32_t known = seen.size(); seen.intern(ngram) < known) continue;
        ngrams.emplace_back(
            spell(ngram, workspace.model.output_factors, workspace.words),
            request.counts ? statistics.expected_count(ngram) : statistics.posterior(ngram));
      }
    }
  }
}

}  // namespace mosescompat
