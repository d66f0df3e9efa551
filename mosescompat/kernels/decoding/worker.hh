// One thread's decoder. It shares nothing but the immutable model.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>

#include "decoding/bottom_up/cyk_search.hh"
#include "decoding/bottom_up/lcfrs_search.hh"
#include "decoding/left_to_right/gnf_planner.hh"
#include "decoding/left_to_right/phrase_planner.hh"
#include "decoding/left_to_right/stack_search.hh"
#include "decoding/mixture.hh"
#include "decoding/request.hh"

namespace mosescompat {

// After an exception, a worker must be thrown away.
class Worker {
 public:
  explicit Worker(std::shared_ptr<const Model> model) : model_(std::move(model)) {}

  // The result points into this worker, and is valid until the next call.
  Result translate(const Input& input, const Request& request) {
    follow(input.replacements);
    bound_memory();
    if (!search_) search_ = make_search(*workspace_);
    workspace_->graph.reset(request.needs_rivals());
    workspace_->features.begin_sentence(input);
    search_->run(input);
    return Result(request, *workspace_, *search_);
  }

  const Words& words() const { return workspace_->words; }

 private:
  // A path's rules hold only for the tables and weights that they came from.
  void follow(const Replacements& replacements) {
    if (replacements == replacements_) return;
    search_.reset();
    for (const DecodingPath& path : model_->paths) {
      if (cache_ && any_changes(path.steps, replacements)) cache_->drop(path.steps[0]);
    }
    replacements_ = replacements;
  }

  bool any_changes(const std::vector<TableUse>& uses, const Replacements& next) const {
    return std::any_of(uses.begin(), uses.end(), [&](const TableUse& use) {
      const auto differ = [&](const auto& a, const auto& b) {
        return a.count(use.name) ? !b.count(use.name) || a.at(use.name) != b.at(use.name)
                                 : b.count(use.name) > 0;
      };
      return differ(replacements_.tables, next.tables) ||
             differ(replacements_.mixture_weights, next.mixture_weights) ||
             (use.mixture && (any_changes(use.mixture->members, next) ||
                              any_changes(use.mixture->target_tables, next)));
    });
  }

  // Rules hold the ids of words, and their notes those of the features' states. Ids cannot go one
  // by one, so the features start afresh when theirs grow too large. The words do so far more
  // seldom, for those that only inputs have brought, and take all else with them.
  void bound_memory() {
    const size_t id_bytes = model_->cache_bytes / 2;
    const bool renews_words = !words_ || words_->bytes() > cache_->table_word_bytes() + id_bytes;
    if (renews_words ||
        workspace_->features.bytes() + workspace_->notes.bytes_in_use() > id_bytes) {
      search_.reset();
      workspace_.reset();
      if (renews_words)
        cache_.emplace(words_.emplace(model_->factor_count, model_->factor_delimiter));
      cache_->forget_notes();
      workspace_.emplace(*model_, replacements_, *words_, *cache_);
    }
    cache_->evict_down_to(model_->cache_bytes);
  }

  static std::unique_ptr<Search> make_search(Workspace& workspace) {
    switch (workspace.model.search.algorithm) {
      case SearchSettings::Algorithm::kChart:
        return workspace.model.has_source_gaps ? make_lcfrs_search(workspace)
                                               : make_cyk_search(workspace);
      case SearchSettings::Algorithm::kGnf:
        return make_stack_search(workspace, std::make_unique<GnfPlanner>(workspace));
      default:
        return make_stack_search(workspace, std::make_unique<PhrasePlanner>(workspace));
    }
  }

  std::shared_ptr<const Model> model_;
  Replacements replacements_;
  std::optional<Words> words_;
  std::optional<RuleCache> cache_;
  std::optional<Workspace> workspace_;
  std::unique_ptr<Search> search_;
};

}  // namespace mosescompat
