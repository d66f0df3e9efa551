// The two features of Galley and Manning (2010) that look at the target gaps of phrases.
#include <unordered_map>

#include "common/configurations.hh"
#include "decoding/features/catalogue.hh"

namespace mosescompat {
namespace {

// Each word lengthens the open gap of every other phrase.
class TargetGapLength : public Feature {
 public:
  TargetGapLength(Words&, uint32_t index) : index_(index) {}

  Traits traits() const override { return Traits::with_state(0, 0); }

  void extend(const Extension& step, const void* note, const uint32_t*, uint32_t* to,
              Scores& scores) override {
    resume(step, note, to, scores);
  }

  void resume(const Extension& step, const void*, uint32_t*, Scores& scores) override {
    if (step.open_gaps == 0) return;
    scores.add(index_,
               -static_cast<float>(step.open_gaps * step.rule.target.block(step.block).size()));
  }

 private:
  uint32_t index_;
};

// A pair of phrases is judged once: when the first of two unfinished phrases finishes, or when a
// phrase begins after the other has finished, and then only their source sides can cross.
class CrossingCount : public Feature {
 public:
  CrossingCount(Words&, uint32_t index) : index_(index) {}

  Traits traits() const override { return Traits::with_state(kStateSize, 0); }

  void begin_sentence(const Input&) override {
    lists_.clear();
    ids_.clear();
    sites_.clear();
  }

  void extend(const Extension& step, const void* note, const uint32_t* from, uint32_t* to,
              Scores& scores) override {
    std::copy_n(from, kStateSize, to);
    if (from[kWithOpenGaps] != 0) {
      list_.clear();
      for (const uint32_t other : lists_[from[kWithOpenGaps]]) {
        if (interleave(sites_[other]->blocks, step.site.blocks)) scores.add(index_, -1);
        if (has_open_gap(*sites_[other], step)) list_.push_back(other);
      }
      if (list_.size() < lists_[from[kWithOpenGaps]].size()) {
        to[kWithOpenGaps] = lists_.intern(list_);
      }
    }
    resume(step, note, to, scores);
  }

  void resume(const Extension& step, const void*, uint32_t* state, Scores& scores) override {
    const bool finishes = step.block + 1 == step.rule.target.blocks.size();
    if (finishes && step.block == 0 && step.site.blocks.size() == 1) return;  // it crosses nothing

    const uint32_t phrase = id_of(step.site);
    copy_with(state[kWritten], phrase);
    if (finishes) {
      if (const size_t crossings = count_crossings(phrase)) scores.add(index_, -1.0f * crossings);
      list_.erase(std::remove(list_.begin(), list_.end(), phrase), list_.end());
    }
    state[kWritten] = lists_.intern(list_);
    if (finishes && has_open_gap(step.site, step)) {
      copy_with(state[kWithOpenGaps], phrase);
      state[kWithOpenGaps] = lists_.intern(list_);
    }
  }

 private:
  enum StateWord {
    kWritten,       // the phrase of each target block written so far, while it is unfinished
    kWithOpenGaps,  // finished phrases with untranslated words in a source gap
    kStateSize,
  };

  static bool has_open_gap(const Site& site, const Extension& step) {
    return !step.after.coverage.all({site.begin(), site.end()});
  }

  uint32_t id_of(const Site& site) {
    const auto [found, is_new] = ids_.emplace(&site, sites_.size());
    if (is_new) sites_.push_back(&site);
    return found->second;
  }

  void copy_with(uint32_t list, uint32_t phrase) {
    list_.assign(lists_[list].begin(), lists_[list].end());
    list_.push_back(phrase);
  }

  // Only the order of target blocks matters, so each stands for one position.
  std::vector<Range> target_blocks(uint32_t phrase, bool has_more) const {
    std::vector<Range> blocks;
    for (uint32_t at = 0; at < list_.size() + has_more; ++at) {
      if (at == list_.size() || list_[at] == phrase) blocks.push_back({at, at + 1});
    }
    return blocks;
  }

  size_t count_crossings(uint32_t finished) const {
    size_t crossings = 0;
    for (auto other = list_.begin(); other != list_.end(); ++other) {
      if (*other == finished || std::find(list_.begin(), other, *other) != other) continue;
      crossings += configuration({sites_[finished]->blocks, target_blocks(finished, false)},
                                 {sites_[*other]->blocks, target_blocks(*other, true)}) !=
                   Configuration::kNone;
    }
    return crossings;
  }

  uint32_t index_;
  Sequences lists_;
  std::vector<uint32_t> list_;
  std::unordered_map<const Site*, uint32_t> ids_;
  std::vector<const Site*> sites_;
};

}  // namespace

FeatureRecipe target_gap_length(uint32_t index) { return recipe<TargetGapLength>(index); }
FeatureRecipe crossing_count(uint32_t index) { return recipe<CrossingCount>(index); }

}  // namespace mosescompat
