// One thread's decoder. It shares nothing but the immutable model.
#pragma once

#include <memory>

#include "decoding/bottom_up/chart_search.hh"
#include "decoding/left_to_right/phrase_planner.hh"
#include "decoding/left_to_right/stack_search.hh"
#include "decoding/readout.hh"

namespace mosescompat {

// After an exception, a worker must be thrown away.
class Worker {
 public:
  struct Result {
    std::vector<Translation> translations;
    std::vector<Application> search_graph;
  };

  explicit Worker(std::shared_ptr<const Model> model) : model_(std::move(model)) {}

  // The result points into this worker, and is valid until the next call.
  Result translate(const Input& input, const ListRequest& request, bool with_search_graph) {
    if (!search_ || cached_bytes() > model_->cache_bytes) start_afresh();
    workspace_->graph.reset(request.size > 1 || with_search_graph);
    workspace_->features.begin_sentence(input);
    search_->run(input);

    Readout readout(*workspace_, *search_);
    Result result{readout.best(request), {}};
    if (with_search_graph) result.search_graph = readout.search_graph();
    return result;
  }

  const Words& words() const { return workspace_->words; }

 private:
  size_t cached_bytes() const {
    return workspace_->rules.bytes_in_use() + workspace_->words.bytes() +
           workspace_->features.bytes();
  }

  // The caches refer to each other's ids, so they are all dropped together.
  void start_afresh() {
    search_.reset();
    workspace_.reset();
    workspace_ = std::make_unique<Workspace>(*model_);
    search_ = model_->search.algorithm == SearchSettings::Algorithm::kChart
                  ? make_chart_search(*workspace_)
                  : make_stack_search(*workspace_, std::make_unique<PhrasePlanner>(*workspace_));
  }

  std::shared_ptr<const Model> model_;
  std::unique_ptr<Workspace> workspace_;
  std::unique_ptr<Search> search_;
};

}  // namespace mosescompat
