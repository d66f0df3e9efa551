// Features that count what a rule holds.
#include <cmath>

#include "decoding/features/catalogue.hh"

namespace mosescompat {
namespace {

class RuleCount : public Feature {
 public:
  using Count = float (*)(const Rule&);
  RuleCount(Words&, uint32_t index, Count count) : index_(index), count_(count) {}

  const void* score_rule(const Rule& rule, Scores& exact, Scores&, Arena&) override {
    exact.add(index_, count_(rule));
    return nullptr;
  }

 private:
  uint32_t index_;
  Count count_;
};

}  // namespace

FeatureRecipe word_penalty(uint32_t index) {
  return recipe<RuleCount>(
      index, +[](const Rule& rule) {
        float penalty = 0;
        for (const Symbol& symbol : rule.target.symbols) penalty -= symbol.is_word();
        return penalty;
      });
}

FeatureRecipe phrase_penalty(uint32_t index) {
  return recipe<RuleCount>(index, +[](const Rule&) { return 1.0f; });
}

FeatureRecipe source_gap_degree(uint32_t index) {
  return recipe<RuleCount>(
      index, +[](const Rule& rule) { return rule.source.blocks.size() - 1.0f; });
}

FeatureRecipe target_gap_degree(uint32_t index) {
  return recipe<RuleCount>(
      index, +[](const Rule& rule) { return rule.target.blocks.size() - 1.0f; });
}

FeatureRecipe gap_penalty(uint32_t index) {
  return recipe<RuleCount>(
      index,
      +[](const Rule& rule) { return (1.0f - rule.target.blocks.size()) * std::log(100.0f); });
}

}  // namespace mosescompat
