// What left-to-right search pays for its order: distance, and lexicalised orientation (Koehn et
// al. 2005), also against whole blocks of phrases (Galley and Manning 2008).
#include "common/float_bits.hh"
#include "decoding/features/catalogue.hh"
#include "decoding/left_to_right/distortion.hh"
#include "formats/reordering_scores.hh"

namespace mosescompat {
namespace {

class Distortion : public Feature {
 public:
  Distortion(Words&, uint32_t index, bool early) : index_(index), early_(early) {}

  Traits traits() const override { return Traits::with_state(0, 0); }
  void begin_sentence(const Input& input) override { input_ = &input; }

  void extend(const Extension& step, const void*, const uint32_t*, uint32_t*,
              Scores& scores) override {
    const uint32_t cost =
        distortion_cost(*input_, early_, step.before.first_gap, step.previous_end, step.site);
    scores.add(index_, -static_cast<float>(cost));
  }

 private:
  uint32_t index_;
  bool early_;
  const Input* input_ = nullptr;
};

enum Orientation { kMonotone, kSwap, kLeft, kRight };

Orientation orientation(Range previous, Range next) {
  if (next.begin == previous.end) return kMonotone;
  if (next.end == previous.begin) return kSwap;
  return next.begin >= previous.begin ? kRight : kLeft;
}

// The words in between may yet join `next` into one block, unless the nearest is already taken.
Orientation block_orientation(Range previous, Range next, const Coverage& coverage) {
  const Orientation direct = orientation(previous, next);
  if (direct == kRight && !coverage.has(previous.end)) return kMonotone;
  if (direct == kLeft && !coverage.has(previous.begin - 1)) return kSwap;
  return direct;
}

class LexicalReordering : public Feature {
 public:
  LexicalReordering(Words& words, uint32_t index, ReorderingModel model)
      : words_(words),
        index_(index),
        model_(std::move(model)),
        class_count_(1 + *std::max_element(model_.classes.begin(), model_.classes.end())) {
    if (model_.table) table_.emplace(*model_.table);
  }

  Traits traits() const override { return Traits::with_state(kStateSize, 0).unranked(); }
  size_t bytes() const override { return forward_scores_.bytes(); }
  void begin_sentence(const Input&) override { block_stacks_.clear(); }

  const void* score_rule(const Rule& rule, Scores&, Scores&, Arena& arena) override {
    const float* found = look_up(rule);
    const float* scores = found ? found : model_.defaults.data();
    Note note{};
    if (model_.backward) std::copy_n(scores, class_count_, note.backward);
    if (model_.forward) {
      uint32_t bits[kMostClasses];
      const float* forward = scores + (model_.backward ? class_count_ : 0);
      std::transform(forward, forward + class_count_, bits, float_bits);
      note.forward = forward_scores_.intern({bits, class_count_});
    }
    return arena.make(note);
  }

  void extend(const Extension& step, const void* untyped, const uint32_t* from, uint32_t* to,
              Scores& scores) override {
    const Note& note = *static_cast<const Note*>(untyped);
    const Range previous{from[kPreviousBegin], from[kPreviousEnd]};
    const Range next{step.site.begin(), step.site.end()};
    uint32_t index = index_;
    to[kBlockStack] = 0;
    if (model_.backward) {
      const uint32_t seen =
          model_.classes[model_.hierarchical ? shift(from[kBlockStack], next, to[kBlockStack])
                                             : orientation(previous, next)];
      scores.add(index + (model_.collapses ? 0 : seen), note.backward[seen]);
      index += model_.collapses ? 1 : class_count_;
    }
    if (from[kForwardScores] != 0) {
      const uint32_t seen =
          model_
              .classes[model_.hierarchical ? block_orientation(previous, next, step.after.coverage)
                                           : orientation(previous, next)];
      scores.add(index + (model_.collapses ? 0 : seen),
                 bits_float(forward_scores_[from[kForwardScores]][seen]));
    }
    to[kPreviousBegin] = model_.hierarchical && !model_.forward ? 0 : next.begin;
    to[kPreviousEnd] = next.end;
    to[kForwardScores] = note.forward;
  }

 private:
  static constexpr size_t kMostClasses = 4;
  enum StateWord { kPreviousBegin, kPreviousEnd, kForwardScores, kBlockStack, kStateSize };

  struct Note {
    float backward[kMostClasses];
    uint32_t forward;  // in forward_scores_, so that phrases with equal scores recombine
  };

  // Puts `next` on the stack of translated blocks and merges it with those that it touches.
  // Returns its orientation against the block that was on top.
  Orientation shift(uint32_t stack, Range next, uint32_t& result) {
    ends_.assign(block_stacks_[stack].begin(), block_stacks_[stack].end());
    const auto top = [&] { return Range{ends_.end()[-2], ends_.back()}; };
    const Orientation first = orientation(ends_.empty() ? Range{0, 0} : top(), next);
    while (!ends_.empty() && orientation(top(), next) <= kSwap) {
      next = {std::min(next.begin, top().begin), std::max(next.end, top().end)};
      ends_.resize(ends_.size() - 2);
    }
    ends_.insert(ends_.end(), {next.begin, next.end});
    result = block_stacks_.intern(ends_);
    return first;
  }

  std::string spell(const Side& side, const FactorOrder& factors) const {
    std::string phrase;
    for (size_t block = 0; block < side.blocks.size() && !factors.empty(); ++block) {
      if (block > 0) phrase.append(" ").append(kBlockSeparator);
      for (const Symbol& word : side.block(block)) {
        if (!phrase.empty()) phrase += ' ';
        words_.spell(word.id, factors, phrase);
      }
    }
    return phrase;
  }

  const float* look_up(const Rule& rule) {
    if (table_) {
      return table_->find(spell(rule.source, model_.input_factors),
                          spell(rule.target, model_.output_factors));
    }
    read_reordering_property(rule.properties, from_property_);
    if (from_property_.empty()) return nullptr;
    if (from_property_.size() != model_.defaults.size()) {
      throw BadInput("the phrase table's reordering scores do not fit the type= in moses.ini");
    }
    return from_property_.data();
  }

  Words& words_;
  uint32_t index_;
  ReorderingModel model_;
  uint32_t class_count_;
  Sequences forward_scores_, block_stacks_;
  std::vector<uint32_t> ends_;
  std::optional<ReorderingScores> table_;
  std::vector<float> from_property_;
};

}  // namespace

FeatureRecipe distortion(uint32_t index, bool early) { return recipe<Distortion>(index, early); }

FeatureRecipe lexical_reordering(uint32_t index, ReorderingModel model) {
  return recipe<LexicalReordering>(index, model);
}

}  // namespace mosescompat
