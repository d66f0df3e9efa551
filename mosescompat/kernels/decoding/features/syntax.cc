// Features of the labels in a bottom-up derivation.
#include "decoding/features/catalogue.hh"

namespace mosescompat {
namespace {

// Counts which label filled which slot.
class SoftMatching : public Feature {
 public:
  SoftMatching(Words& words, std::string name, bool scores_identical)
      : words_(words), name_(std::move(name)), scores_identical_(scores_identical) {}

  Traits traits() const override { return {true}; }

  void combine(const Combination& combination, const void*, uint32_t*, Scores& scores) override {
    if (!scores.wants_sparse()) return;
    for (const Symbol& slot : combination.rule.target.symbols) {
      if (slot.is_word()) continue;
      const StringId label = combination.children[slot.child]->rule->label();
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

}  // namespace

FeatureRecipe soft_matching(std::string name, bool scores_identical) {
  return recipe<SoftMatching>(name, scores_identical);
}

}  // namespace mosescompat
