// Features of the labels in a bottom-up derivation.
#include "decoding/bottom_up/source_labels.hh"
#include "decoding/features/catalogue.hh"

namespace mosescompat {
namespace {

// Counts which label filled which slot.
class SoftMatching : public Feature {
 public:
  SoftMatching(Words& words, std::string name, bool scores_identical)
      : words_(words), name_(std::move(name)), scores_identical_(scores_identical) {}

  Traits traits() const override { return Traits::with_state(0, 0); }

  void combine(const Combination& combination, const void*, uint32_t*, Scores& scores) override {
    if (!scores.wants_sparse()) return;
    for (const Symbol& slot : combination.rule.target.symbols) {
      if (slot.is_word()) continue;
      const StringId label =
          combination.children[slot.child]->rule->target.blocks[slot.block].label;
      if (label == slot.id && !scores_identical_) continue;
      pair_.assign(words_.text(label)).append("->").append(words_.text(slot.id));
      scores.add_sparse(name_, pair_, 1);
    }
  }

 private:
  Words& words_;
  std::string name_;
  bool scores_identical_;
  std::string pair_;
};

// Counts the rules whose label the input's tree has on their span, and then the others.
class TreeMatch : public Feature {
 public:
  TreeMatch(Words& words, uint32_t index, const std::string& default_label)
      : words_(words), index_(index), default_label_(words.intern(default_label)) {}

  Traits traits() const override { return Traits::with_state(0, 0); }
  void begin_sentence(const Input& input) override { labels_.read(input, words_); }

  void combine(const Combination& combination, const void*, uint32_t*, Scores& scores) override {
    const StringId label = combination.rule.label();
    const Span<const Range> blocks = combination.site.blocks;
    const bool matches =
        label != default_label_ && blocks.size() == 1 && labels_.has(blocks[0], label);
    scores.add(index_ + !matches, 1);
  }

 private:
  Words& words_;
  uint32_t index_;
  StringId default_label_;
  SourceLabels labels_;
};

}  // namespace

FeatureRecipe tree_match(uint32_t index, std::string default_label) {
  return recipe<TreeMatch>(index, default_label);
}

FeatureRecipe soft_matching(std::string name, bool scores_identical) {
  return recipe<SoftMatching>(name, scores_identical);
}

}  // namespace mosescompat
