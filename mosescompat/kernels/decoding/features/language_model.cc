// The n-gram feature of both searches.
#include "decoding/features/catalogue.hh"
#include "decoding/features/ngram_joiner.hh"

namespace mosescompat {
namespace {

constexpr float kLn10 = 2.30258509299405f;

class LanguageModel : public Feature {
 public:
  LanguageModel(Words& words, uint32_t index, std::shared_ptr<const NgramModel> model,
                uint32_t order, uint32_t factor, bool counts_unknown)
      : words_(words),
        index_(index),
        factor_(factor),
        counts_unknown_(counts_unknown),
        joiner_(std::move(model), order),
        sentence_end_(joiner_.word(joiner_.model().find_word(kSentenceEnd))) {}

  Traits traits() const override { return {true, 1, 2}; }
  size_t bytes() const override { return joiner_.bytes(); }

  // Each run of words is scored once, without context. As in Moses, the first order - 1 positions
  // count as the estimate and the others as exact; the joins correct both.
  const void* score_rule(const Rule& rule, Scores& exact, Scores& estimate, Arena& arena) override {
    const Span<const Symbol> target = rule.target.symbols;
    if (rule.origin == Rule::Origin::kPartial && !target.empty() &&
        words_.factor(target[0].id, factor_) == kNoString) {
      return nullptr;
    }
    const size_t boundary = std::min<size_t>(joiner_.order() - 1, target.size());
    float finished = 0, run = 0, before_boundary = 0, unknown = 0;
    pieces_.clear();
    for (size_t i = 0; i < target.size(); ++i) {
      if (!target[i].is_word()) {
        pieces_.push_back({kSlot, target[i].child});
        finished += std::exchange(run, 0);
      } else if (const Entry& word = entry(target[i].id); i == 0 && word.starts_sentence) {
        pieces_.push_back(joiner_.sentence_start());
      } else {
        if (i == 0 || !target[i - 1].is_word()) pieces_.emplace_back();
        run += joiner_.append(pieces_.back(), word.fragment);
        unknown += word.is_unknown;
      }
      if (i + 1 == boundary) before_boundary = finished + run;
    }
    if (pieces_.empty()) pieces_.emplace_back();

    const float inner = kLn10 * (finished + run - before_boundary);
    const float guess = kLn10 * (finished + run) - inner;
    exact.add(index_, inner);
    estimate.add(index_, guess);
    if (counts_unknown_) exact.add(index_ + 1, unknown);
    Note* note = arena.make(Note{inner, guess, {}});
    note->pieces = arena.copy(pieces_);
    return note;
  }

  void initial_state(uint32_t* state) override { *state = joiner_.sentence_start().right; }

  void extend(const Extension& extension, const void* untyped, const uint32_t* from, uint32_t* to,
              Scores& scores) override {
    const Note& note = *static_cast<const Note*>(untyped);
    Fragment text = Fragment::context(*from);
    float change = joiner_.append(text, note.pieces[0]);
    if (extension.after.complete) change += joiner_.append(text, sentence_end_);
    *to = text.right;
    scores.add(index_, note.guess + kLn10 * change);
  }

  void combine(const Combination& combination, const void* untyped, uint32_t* state,
               Scores& scores) override {
    const Note& note = *static_cast<const Note*>(untyped);
    if (scores.records()) return scores.add(index_, word_by_word(combination) - note.inner);
    const auto fragment = [&](Fragment piece) {
      return piece.left == kSlot ? child_fragment(combination, piece.right) : piece;
    };
    Fragment text = fragment(note.pieces[0]);
    float change = 0;
    for (size_t i = 1; i < note.pieces.size(); ++i) {
      change += joiner_.append(text, fragment(note.pieces[i]));
    }
    state[0] = text.left;
    state[1] = text.right;
    scores.add(index_, note.guess + kLn10 * change);
  }

 private:
  static constexpr uint32_t kSlot = UINT32_MAX;  // as a piece's `left`; its `right` is the child

  struct Note {
    float inner, guess;
    Span<const Fragment> pieces;
  };
  struct Entry {
    Fragment fragment;  // empty until the word is looked up
    bool is_unknown, starts_sentence;
  };

  const Entry& entry(WordId word) {
    if (word >= entries_.size()) entries_.resize(word + 1);
    if (entries_[word].fragment.left == 0) {
      const std::string_view text = words_.factor_text(word, factor_);
      const NgramModel::WordId id = joiner_.model().find_word(text);
      entries_[word] = {joiner_.word(id), id == NgramModel::kUnknown, text == kSentenceStart};
    }
    return entries_[word];
  }

  static Fragment child_fragment(const Combination& combination, size_t child) {
    const uint32_t* state = combination.child_state(child);
    return {state[0], state[1]};
  }

  // What a rule adds in all, summed in Moses's order, so that traces agree to the last digit.
  float word_by_word(const Combination& combination) {
    Fragment text;
    float total = 0;
    for (const Symbol& symbol : combination.rule.target.symbols) {
      const bool is_first = &symbol == combination.rule.target.symbols.begin();
      if (!symbol.is_word()) {
        joiner_.append_uncached(text, child_fragment(combination, symbol.child), total);
      } else if (is_first && entry(symbol.id).starts_sentence) {
        text = joiner_.sentence_start();
      } else {
        joiner_.append_uncached(text, entry(symbol.id).fragment, total);
      }
    }
    return kLn10 * total;
  }

  Words& words_;
  uint32_t index_, factor_;
  bool counts_unknown_;
  NgramJoiner joiner_;
  Fragment sentence_end_;
  std::vector<Entry> entries_;  // by WordId
  std::vector<Fragment> pieces_;
};

}  // namespace

FeatureRecipe language_model(uint32_t index, std::shared_ptr<const NgramModel> model,
                             uint32_t order, uint32_t factor, bool counts_unknown) {
  return recipe<LanguageModel>(index, model, order, factor, counts_unknown);
}

}  // namespace mosescompat
