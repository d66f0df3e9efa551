// The operation sequence model in phrase-based search (Durrani et al. 2013).
#include "decoding/features/catalogue.hh"
#include "decoding/features/ngram_joiner.hh"
#include "decoding/features/run_scorer.hh"
#include "formats/operations.hh"

namespace mosescompat {
namespace {

// The state need not list the gaps, since they follow from the coverage.
class OperationSequence : public Feature {
 public:
  OperationSequence(Words& words, uint32_t index, std::shared_ptr<const NgramModel> model,
                    uint32_t input_factor, uint32_t output_factor, bool counts)
      : words_(words),
        index_(index),
        input_factor_(input_factor),
        output_factor_(output_factor),
        counts_(counts),
        joiner_(model, model->order()),
        scorer_(*model, model->order()),
        gap_(operation(kGapOperation)),
        forward_(operation(kForwardOperation)) {}

  Traits traits() const override { return Traits::with_state(kStateSize, 0).with_rank_cost(2); }
  size_t bytes() const override { return joiner_.bytes(); }

  // The estimate takes the phrase for a sentence of its own, without <s>.
  void rank_rule(const Rule& rule, Scores&, Scores& estimate, Arena&) override {
    if (awaits_factor(rule, output_factor_, words_)) return;
    cursor_.reset(0, 0);
    scorer_.start(false);
    perform(single_steps(rule), 0, estimate,
            [&](const Text& text) { return scorer_.add(text.word); });
  }

  // No count can pass the square of the source's length.
  float rank_ceiling(const Rule& rule, const Weights& weights) const override {
    if (weights.dense[index_] < 0) return -kImpossible;
    float gain = 0;
    for (uint32_t i = 1; counts_ && i <= kCounts; ++i)
      gain += std::max(weights.dense[index_ + i], 0.0f);
    return gain * rule.source.symbols.size() * rule.source.symbols.size();
  }

  // The note joins all steps between which no jump can come, and scores their operations.
  const void* score_rule(const Rule& rule, Scores& exact, Scores& estimate, Arena& arena) override {
    if (awaits_factor(rule, output_factor_, words_)) return nullptr;
    rank_rule(rule, exact, estimate, arena);
    if (exact.records()) return nullptr;
    Step* joined = arena.allocate<Step>(steps_.size());
    size_t count = 0;
    for (const Step& step : steps_) {
      if (count == 0 || !joined[count - 1].absorb(step)) joined[count++] = step;
      Text& text = joined[count - 1].text;
      text.log10 += joiner_.append(text.fragment, joiner_.word(step.text.word));
    }
    return arena.make(Span<const Step>(joined, count));
  }

  void initial_state(uint32_t* state) override { state[kContext] = joiner_.sentence_start().right; }

  void extend(const Extension& extension, const void* note, const uint32_t* from, uint32_t* to,
              Scores& scores) override {
    const Progress& before = extension.before;
    cursor_.reset(from[kPosition], from[kFrontier]);
    for (Range rest{before.first_gap, from[kFrontier]}; rest.begin < rest.end;) {
      const Range gap{rest.begin, before.coverage.find(true, rest)};
      cursor_.add_gap(gap);
      rest.begin = before.coverage.find(false, {gap.end, rest.end});
    }
    Fragment context = Fragment::context(from[kContext]);
    if (scores.records()) {  // one by one, so that the last digits agree with Moses's
      perform(single_steps(extension.rule), extension.site.begin(), scores,
              [&](const Text& text) { return joiner_.append(context, joiner_.word(text.word)); });
    } else {
      perform(
          *static_cast<const Span<const Step>*>(note), extension.site.begin(), scores,
          [&](const Text& text) { return text.log10 + joiner_.append(context, text.fragment); });
    }
    to[kContext] = context.right;
    to[kPosition] = cursor_.position();
    to[kFrontier] = std::max(from[kFrontier], extension.site.end());
  }

 private:
  enum StateWord { kContext, kPosition, kFrontier, kStateSize };

  static constexpr uint32_t kCounts = 4;

  // One or more operations.
  struct Text {
    NgramModel::WordId word;  // the first
    Fragment fragment = {};
    float log10 = 0;  // of `fragment` by itself
  };

  // Lexical operations that cover a range of the phrase's source from left to right.
  struct Step {
    Range range;
    uint32_t starts, start_sum;  // the positions that do not continue a cept: their number and sum
    uint32_t deletions;
    Text text;

    // All but the text, unless a jump may come between the two.
    bool absorb(const Step& next) {
      if (next.range.size() > 0 && (range.size() == 0 || next.range.begin != range.end))
        return false;
      range.end += next.range.size();
      starts += next.starts;
      start_sum += next.start_sum;
      deletions += next.deletions;
      return true;
    }
  };

  // A step for each lexical operation, without a fragment. They stay in steps_.
  Span<const Step> single_steps(const Rule& rule) {
    const auto source = spell(rule.source, input_factor_);
    const auto target = spell(rule.target, output_factor_);
    const auto is_copy = [&](const std::string&) {
      return rule.origin == Rule::Origin::kUnknownWord && input_factor_ == 0 && output_factor_ == 0;
    };
    steps_.clear();
    for (const auto& [kind, at, text] : lexical_operations(source, target, rule.links, is_copy)) {
      const bool covers = kind != LexicalOperation::kTargetOnly;
      const bool starts = covers && kind != LexicalOperation::kContinue;
      steps_.push_back({{at, at + covers},
                        starts,
                        starts * at,
                        kind == LexicalOperation::kSourceOnly,
                        {joiner_.model().find_word(text)}});
    }
    return steps_;
  }

  // Scores a phrase that begins at `offset`. `append(text)` gives a log10 probability, which stays
  // to that base as in Moses.
  template <class Append>
  void perform(Span<const Step> steps, uint32_t offset, Scores& scores, Append&& append) {
    float log10 = 0;
    uint32_t gap_width = 0, gaps = 0, open_gaps = 0, deletions = 0;
    for (const Step& step : steps) {
      if (step.range.size() > 0) {
        const uint32_t begin = offset + step.range.begin, first_gap = cursor_.first_uncovered();
        if (begin > first_gap) gap_width += step.starts * (offset - first_gap) + step.start_sum;
        const SourceCursor::Jump jump = cursor_.cover(begin);
        if (jump.leaves_gap) log10 += append(gap_);
        if (jump.forward) log10 += append(forward_);
        if (jump.back) log10 += append(back(jump.back));
        if (jump.skips) log10 += append(gap_);
        gaps += jump.leaves_gap || jump.skips;
        open_gaps += step.range.size() * cursor_.open_gaps();
        deletions += step.deletions;
        for (uint32_t at = begin + 1; at < offset + step.range.end; ++at) cursor_.cover(at);
      }
      log10 += append(step.text);
    }
    scores.add(index_, log10);
    if (counts_) {
      uint32_t index = index_;
      for (const uint32_t count : {gap_width, gaps, open_gaps, deletions}) {
        scores.add(++index, count);
      }
    }
  }

  Text operation(std::string_view name) {
    Text text{joiner_.model().find_word(name)};
    text.log10 = joiner_.append(text.fragment, joiner_.word(text.word));
    return text;
  }

  const Text& back(uint32_t gaps) {
    while (backs_.size() <= gaps) {
      backs_.push_back(operation(std::string(kBackOperation) + std::to_string(backs_.size())));
    }
    return backs_[gaps];
  }

  std::vector<std::string_view> spell(const Side& side, uint32_t factor) const {
    std::vector<std::string_view> texts;
    for (const Symbol& word : side.symbols) texts.push_back(words_.factor_text(word.id, factor));
    return texts;
  }

  Words& words_;
  uint32_t index_, input_factor_, output_factor_;
  bool counts_;
  NgramJoiner joiner_;
  RunScorer scorer_;
  Text gap_, forward_;
  std::vector<Text> backs_;
  std::vector<Step> steps_;
  SourceCursor cursor_;
};

}  // namespace

FeatureRecipe operation_sequence(uint32_t index, std::shared_ptr<const NgramModel> model,
                                 uint32_t input_factor, uint32_t output_factor, bool counts) {
  return recipe<OperationSequence>(index, model, input_factor, output_factor, counts);
}

}  // namespace mosescompat
