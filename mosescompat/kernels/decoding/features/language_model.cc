// The n-gram feature of both searches.
#include "decoding/features/catalogue.hh"
#include "decoding/features/ngram_joiner.hh"
#include "decoding/features/run_scorer.hh"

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
        runs_(joiner_.model(), order),
        sentence_end_(joiner_.word(joiner_.model().find_word(kSentenceEnd))) {}

  Traits traits() const override { return Traits::with_state(1, 2).with_rank_cost(1); }
  size_t bytes() const override { return joiner_.bytes(); }
  uint64_t lm_queries() const override { return queries_; }

  // Each run of words is scored once, without context.
  const void* score_rule(const Rule& rule, Scores& exact, Scores& estimate, Arena& arena) override {
    if (awaits_factor(rule, factor_, words_)) return nullptr;
    pieces_.clear();
    const auto [inner, guess] = score_runs(
        rule.target, exact, estimate, [&](Fragment piece) { pieces_.push_back(piece); },
        [&](Entry& word) {
          if (word.fragment.left == 0) word.fragment = joiner_.word(word.id);
          return joiner_.append(pieces_.back(), word.fragment);
        });
    const uint32_t blocks = rule.target.blocks.size();
    const bool has_tuples = blocks > 1 || !rule.child_categories.empty();
    Fragment* room = arena.allocate<Fragment>(sizeof(Note) / sizeof(Fragment) + pieces_.size());
    Note* note = new (room)
        Note{inner, guess, static_cast<uint32_t>(pieces_.size()), has_tuples ? blocks : 0};
    std::uninitialized_copy(pieces_.begin(), pieces_.end(), reinterpret_cast<Fragment*>(note + 1));
    return note;
  }

  void rank_rule(const Rule& rule, Scores& exact, Scores& estimate, Arena&) override {
    if (awaits_factor(rule, factor_, words_)) return;
    score_runs(
        rule.target, exact, estimate,
        [&](Fragment piece) { runs_.start(piece.left == joiner_.sentence_start().left); },
        [&](const Entry& word) { return runs_.add(word.id); });
  }

  // No words have a probability above 1.
  float rank_ceiling(const Rule& rule, const Weights& weights) const override {
    if (weights.dense[index_] < 0) return -kImpossible;
    return counts_unknown_ ? std::max(weights.dense[index_ + 1], 0.0f) * rule.target.symbols.size()
                           : 0;
  }

  void begin_sentence(const Input&) override {
    tuples_.clear();
    queries_ = 0;
  }

  void guess_join(WordId first, WordId second, Scores& scores) override {
    const NgramModel::WordId word = entry(second).id;
    float unused[NgramModel::kMaxOrder];
    const float alone = joiner_.model().match(&word, 1, unused).log10_prob;
    runs_.start(false);
    runs_.add(entry(first).id);
    scores.add(index_, kLn10 * (runs_.add(word) - alone));
  }

  void initial_state(uint32_t* state) override { *state = joiner_.sentence_start().right; }

  // The first block pays for the later ones too, out of context, which estimates what is pending.
  void extend(const Extension& extension, const void* untyped, const uint32_t* from, uint32_t* to,
              Scores& scores) override {
    const Note& note = *static_cast<const Note*>(untyped);
    // As in Moses, nothing pays for </s> if the last phrase has no words.
    const bool ends = extension.completes && !extension.rule.target.symbols.empty();
    scores.add(index_, note.guess + write(note.pieces()[0], ends, *from, *to));
  }

  void resume(const Extension& extension, const void* untyped, uint32_t* state,
              Scores& scores) override {
    const Fragment block = static_cast<const Note*>(untyped)->pieces()[2 * extension.block];
    scores.add(index_, write(block, extension.completes, *state, *state));
  }

  void combine(const Combination& combination, const void* untyped, uint32_t* state,
               Scores& scores) override {
    const Note& note = *static_cast<const Note*>(untyped);
    if (scores.records()) return scores.add(index_, word_by_word(combination) - note.inner);
    const float change =
        note.blocks ? join<true>(combination, note, state) : join<false>(combination, note, state);
    scores.add(index_, note.guess + kLn10 * change);
  }

 private:
  // Values of `left` that no Fragment has. A slot's `right` holds its block and its child. The
  // state of an item with several blocks is kTuple, and the id of their fragments in tuples_.
  static constexpr uint32_t kSlot = UINT32_MAX, kBlockEnd = kSlot - 1, kTuple = kSlot - 2;

  // Its pieces follow it in memory: runs of words, slots, and the ends of blocks.
  struct Note {
    float inner, guess;
    uint32_t piece_count;
    uint32_t blocks;  // 0 if the rule and all its children have one block

    Span<const Fragment> pieces() const {
      return {reinterpret_cast<const Fragment*>(this + 1), piece_count};
    }
  };
  struct Entry {
    Fragment fragment;  // empty until a rule with the word is scored
    NgramModel::WordId id;
    bool is_looked_up, starts_sentence;
  };

  // Calls begin_piece(piece) for each piece, and append(entry) for the log10 probability of each
  // word of a run. As in Moses, the first order - 1 positions count as the estimate and the others
  // as exact; the joins correct both. Returns the exact part and the estimate.
  template <class Begin, class Append>
  std::pair<float, float> score_runs(const Side& side, Scores& exact, Scores& estimate,
                                     Begin&& begin_piece, Append&& append) {
    const Span<const Symbol> target = side.symbols;
    const size_t boundary = std::min<size_t>(joiner_.order() - 1, target.size());
    float finished = 0, run = 0, before_boundary = 0, unknown = 0;
    for (size_t block = 0; block < side.blocks.size(); ++block) {
      if (block > 0) begin_piece({kBlockEnd, 0});
      const size_t begin = side.begin_of(block), end = side.blocks[block].end;
      if (begin == end) begin_piece({});
      for (size_t i = begin; i < end; ++i) {
        if (!target[i].is_word()) {
          begin_piece({kSlot, uint32_t{target[i].block} << 16 | target[i].child});
          finished += std::exchange(run, 0);
        } else if (Entry& word = entry(target[i].id); i == 0 && word.starts_sentence) {
          begin_piece(joiner_.sentence_start());
        } else {
          if (i == begin || !target[i - 1].is_word()) begin_piece({});
          run += append(word);
          unknown += word.id == NgramModel::kUnknown;
        }
        if (i + 1 == boundary) before_boundary = finished + run;
      }
    }

    const float inner = kLn10 * (finished + run - before_boundary);
    const float guess = kLn10 * (finished + run) - inner;
    exact.add(index_, inner);
    estimate.add(index_, guess);
    if (counts_unknown_) exact.add(index_ + 1, unknown);
    return {inner, guess};
  }

  float write(Fragment block, bool completes, uint32_t from, uint32_t& to) {
    Fragment text = Fragment::context(from);
    float change = joiner_.append(text, block);
    if (completes) change += joiner_.append(text, sentence_end_);
    queries_ += 1 + completes;
    to = text.right;
    return kLn10 * change;
  }

  template <bool kHasBlocks>
  float join(const Combination& combination, const Note& note, uint32_t* state) {
    const Span<const Fragment> pieces = note.pieces();
    const auto resolve = [&](Fragment piece) {
      if (piece.left != kSlot) return piece;
      return child_fragment<kHasBlocks>(combination, piece.right & UINT16_MAX, piece.right >> 16);
    };
    const size_t blocks = kHasBlocks ? note.blocks : 1;
    uint32_t* tuple = blocks > 1 ? tuples_.allocate(2 * blocks) : nullptr;
    size_t filled = 0;
    const auto finish_block = [&](Fragment block) {
      tuple[filled++] = block.left;
      tuple[filled++] = block.right;
    };
    Fragment text = resolve(pieces[0]);
    float change = 0;
    for (size_t i = 1; i < pieces.size(); ++i) {
      if (kHasBlocks && pieces[i].left == kBlockEnd) {
        finish_block(text);
        text = resolve(pieces[++i]);
      } else {
        change += joiner_.append(text, resolve(pieces[i]));
        ++queries_;
      }
    }
    if (blocks > 1) {
      finish_block(text);
      text = {kTuple, tuples_.adopt({tuple, filled})};
    }
    state[0] = text.left;
    state[1] = text.right;
    return change;
  }

  Entry& entry(WordId word) {
    if (word >= entries_.size()) entries_.resize(word + 1);
    if (!entries_[word].is_looked_up) {
      const std::string_view text = words_.factor_text(word, factor_);
      entries_[word] = {{}, joiner_.model().find_word(text), true, text == kSentenceStart};
    }
    return entries_[word];
  }

  template <bool kHasBlocks>
  Fragment child_fragment(const Combination& combination, size_t child, size_t block) const {
    const uint32_t* state = combination.child_state(child);
    if (kHasBlocks && state[0] == kTuple) state = &tuples_[state[1]][2 * block];
    return {state[0], state[1]};
  }

  // What a rule adds in all, summed in Moses's order, so that traces agree to the last digit.
  float word_by_word(const Combination& combination) {
    const Side& target = combination.rule.target;
    float total = 0;
    for (size_t block = 0; block < target.blocks.size(); ++block) {
      Fragment text;
      for (const Symbol& symbol : target.block(block)) {
        if (!symbol.is_word()) {
          const Fragment child = child_fragment<true>(combination, symbol.child, symbol.block);
          joiner_.append_uncached(text, child, total);
        } else if (&symbol == target.symbols.begin() && entry(symbol.id).starts_sentence) {
          text = joiner_.sentence_start();
        } else {
          joiner_.append_uncached(text, joiner_.word(entry(symbol.id).id), total);
        }
      }
    }
    return kLn10 * total;
  }

  Words& words_;
  uint32_t index_, factor_;
  bool counts_unknown_;
  NgramJoiner joiner_;
  RunScorer runs_;
  Fragment sentence_end_;
  std::vector<Entry> entries_;  // by WordId
  std::vector<Fragment> pieces_;
  Sequences tuples_;
  uint64_t queries_ = 0;
};

}  // namespace

FeatureRecipe language_model(uint32_t index, std::shared_ptr<const NgramModel> model,
                             uint32_t order, uint32_t factor, bool counts_unknown) {
  return recipe<LanguageModel>(index, model, order, factor, counts_unknown);
}

}  // namespace mosescompat
