// Sparse indicators of a rule's length, its links and its unaligned words.
#include "decoding/features/catalogue.hh"

namespace mosescompat {
namespace {

// `Describe` is called as describe(rule, words, count), and calls count(name) for each indicator.
template <class Describe>
class Indicators : public Feature {
 public:
  Indicators(Words& words, std::string name, bool ranks_rules, Describe describe)
      : words_(words), name_(std::move(name)), ranks_rules_(ranks_rules), describe_(describe) {}

  Traits traits() const override { return ranks_rules_ ? Traits() : Traits().unranked(); }

  const void* score_rule(const Rule& rule, Scores& exact, Scores&, Arena&) override {
    if (exact.wants_sparse()) {
      describe_(rule, words_, [&](const std::string& name) { exact.add_sparse(name_, name, 1); });
    }
    return nullptr;
  }

 private:
  Words& words_;
  std::string name_;
  bool ranks_rules_;
  Describe describe_;
};

template <class Describe>
FeatureRecipe indicators(std::string name, bool ranks_rules, Describe describe) {
  return recipe<Indicators<Describe>>(name, ranks_rules, describe);
}

std::string name_of(WordId word, const CountedWords& counted, const Words& words) {
  std::string text(words.factor_text(word, counted.factor));
  return !counted.listed || counted.listed->count(text) ? text : "OTHER";
}

FeatureRecipe unaligned_words(std::string name, CountedWords counted, Side Rule::* side,
                              uint16_t Link::* position) {
  return indicators(name, true, [=](const Rule& rule, const Words& words, auto count) {
    // A table without alignments says nothing about a pair of single words.
    if (rule.links.empty() && rule.source.symbols.size() == 1 && rule.target.symbols.size() == 1) {
      return;
    }
    const Span<const Symbol> symbols = (rule.*side).symbols;
    for (size_t i = 0; i < symbols.size(); ++i) {
      const bool aligned = std::any_of(rule.links.begin(), rule.links.end(),
                                       [&](const Link& link) { return link.*position == i; });
      if (aligned || !symbols[i].is_word()) continue;
      const std::string_view text = words.factor_text(symbols[i].id, counted.factor);
      if (!text.empty() && !is_boundary(text)) count(name_of(symbols[i].id, counted, words));
    }
  });
}

}  // namespace

FeatureRecipe phrase_length(std::string name) {
  return indicators(name, true, [](const Rule& rule, const Words&, auto count) {
    const std::string source = std::to_string(rule.source.symbols.size());
    const std::string target = std::to_string(rule.target.symbols.size());
    count("s" + source);
    count("t" + target);
    count(source + "," + target);
  });
}

FeatureRecipe source_word_deletion(std::string name, CountedWords source) {
  return unaligned_words(name, source, &Rule::source, &Link::source);
}

FeatureRecipe target_word_insertion(std::string name, CountedWords target) {
  return unaligned_words(name, target, &Rule::target, &Link::target);
}

FeatureRecipe word_translation(std::string name, CountedWords source, CountedWords target) {
  return indicators(name, false, [=](const Rule& rule, const Words& words, auto count) {
    for (const Link& link : rule.links) {
      const Symbol from = rule.source.symbols[link.source], to = rule.target.symbols[link.target];
      if (!from.is_word() || !to.is_word()) continue;
      count(name_of(from.id, source, words) + "~" + name_of(to.id, target, words));
    }
  });
}

}  // namespace mosescompat
