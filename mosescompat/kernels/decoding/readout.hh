// From a finished hypergraph to translations with their feature values, for every search.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "decoding/kbest.hh"
#include "decoding/search.hh"

namespace mosescompat {

// One hyperedge with all its numbers. Its pointers are valid until the worker's next sentence.
struct Application {
  const Hypothesis* edge;
  std::vector<uint32_t> children;  // earlier applications of the same list
  uint32_t vertex;                 // in a search graph, the best application with its state
  Features rule_features;          // those that need no context
  float rule_estimate;
  Features features;  // with those of its children
  float score;
};

struct Translation {
  struct Word {
    uint32_t application, position;  // where in which rule's target it stands
  };

  std::vector<Application> derivation;  // children first, so the root is last
  std::vector<Word> words;              // with <s> and </s>, if rules wrote them
  std::string text;                     // without them
};

// Where each source symbol of the edge's rule stands in the input.
std::vector<Range> source_ranges(const Hypothesis& edge);

struct ListRequest {
  uint32_t size;
  bool distinct;
  uint64_t most_derivations;  // to look at for distinct translations; 0 finds them all directly
};

class Readout {
 public:
  Readout(Workspace& workspace, Search& search, const ListRequest& request)
      : workspace_(workspace),
        search_(search),
        request_(request),
        kbest_(workspace, request.distinct && request.most_derivations == 0) {}

  std::vector<Translation> best();

  // Every hyperedge that leads to a goal, children first.
  std::vector<Application> search_graph();

 private:
  // What an edge adds, whichever derivations its children have.
  struct Contribution {
    Features rule, all;
    float rule_estimate, score;
  };

  const Contribution& contribution(const Hypothesis& edge);
  Application describe(const Hypothesis& edge, std::vector<uint32_t> children,
                       const std::vector<Application>& earlier);
  uint32_t add_derivation(const Derivation& derivation, std::vector<Application>& list);
  void name_displaced_features(const Derivation& derivation, Features& features);
  template <class Visit>
  void visit_words(const Derivation& derivation, size_t block, Visit& visit);
  std::string spell(const Derivation& derivation);
  void locate_words(uint32_t application, size_t block, Translation& translation) const;
  bool is_bottom_up() const { return workspace_.model.search.is_bottom_up(); }

  Workspace& workspace_;
  Search& search_;
  ListRequest request_;
  KBest kbest_;
  std::unordered_map<uint32_t, Contribution> contributions_;
  Arena scratch_;
};

}  // namespace mosescompat
