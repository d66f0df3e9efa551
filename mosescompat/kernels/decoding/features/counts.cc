// Features that count what a rule holds.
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

}  // namespace mosescompat
