// Forced decoding: a hypothesis must be part of a reference.
#include <unordered_map>

#include "decoding/features/catalogue.hh"

namespace mosescompat {
namespace {

// The state is a node in the trie of all substrings of the references. Those include <s> and </s>,
// so a finished translation is in the trie only if it is a whole reference.
class ForcedDecoding : public Feature {
 public:
  ForcedDecoding(Words& words, uint32_t index, FactorOrder factors, bool negates, bool soft)
      : words_(words),
        index_(index),
        factors_(std::move(factors)),
        negates_(negates),
        soft_(soft),
        start_(words.project(words.parse(kSentenceStart, {}), factors_)),
        end_(words.project(words.parse(kSentenceEnd, {}), factors_)) {}

  Traits traits() const override { return Traits::with_state(1, 1); }

  void begin_sentence(const Input& input) override {
    input_size_ = input.size;
    text_.clear();
    branches_.clear();
    tuples_.clear();
    substrings_.assign(1, {0, 0});
    for (const std::vector<Input::Word>& reference : input.references) {
      const uint32_t first = text_.size();
      text_.push_back(start_);
      for (const Input::Word& word : reference) {
        text_.push_back(words_.project(words_.word(word), factors_));
      }
      text_.push_back(end_);
      for (uint32_t begin = first; begin < text_.size(); ++begin) add_suffix(begin);
    }
  }

  const void* score_rule(const Rule& rule, Scores&, Scores&, Arena& arena) override {
    const Span<Symbol> target = arena.copy(rule.target.symbols);
    for (Symbol& symbol : target) {
      if (symbol.is_word()) symbol.id = words_.project(symbol.id, factors_);
    }
    return target.data();
  }

  void initial_state(uint32_t* state) override { *state = step(kEmpty, start_); }

  void extend(const Extension& extension, const void* note, const uint32_t* from, uint32_t* to,
              Scores& scores) override {
    *to = *from;
    resume(extension, note, to, scores);
  }

  void resume(const Extension& extension, const void* note, uint32_t* state,
              Scores& scores) override {
    for (const Symbol& symbol : projected(extension.rule, note).block(extension.block)) {
      if (symbol.is_word()) *state = step(*state, symbol.id);
    }
    if (extension.completes) *state = step(*state, end_);
    judge(*state != kAbsent, extension.completes, scores);
  }

  // The state is the id of a tuple, with one node for each block.
  void combine(const Combination& combination, const void* note, uint32_t* state,
               Scores& scores) override {
    const Side target = projected(combination.rule, note);
    tuple_.assign(target.blocks.size(), kEmpty);
    for (size_t block = 0; block < tuple_.size(); ++block) {
      uint32_t& node = tuple_[block];
      for (const Symbol& symbol : target.block(block)) {
        node = symbol.is_word()
                   ? step(node, symbol.id)
                   : append(node, tuples_[*combination.child_state(symbol.child)][symbol.block]);
      }
    }
    *state = tuples_.intern(tuple_);
    judge(std::count(tuple_.begin(), tuple_.end(), kAbsent) == 0,
          combination.site.blocks[0].size() == input_size_, scores);
  }

 private:
  static constexpr uint32_t kEmpty = 0, kAbsent = UINT32_MAX;

  static Side projected(const Rule& rule, const void* note) {
    return {{static_cast<const Symbol*>(note), rule.target.symbols.size()}, rule.target.blocks};
  }
  static uint64_t key(uint32_t node, WordId word) { return uint64_t{node} << 32 | word; }

  void add_suffix(uint32_t begin) {
    uint32_t node = kEmpty;
    for (uint32_t at = begin; at < text_.size(); ++at) {
      const auto [branch, is_new] = branches_.emplace(key(node, text_[at]), substrings_.size());
      if (is_new) substrings_.push_back({begin, at + 1});
      node = branch->second;
    }
  }

  uint32_t step(uint32_t node, WordId word) const {
    const auto branch = branches_.find(key(node, word));
    return branch == branches_.end() ? kAbsent : branch->second;
  }

  uint32_t append(uint32_t node, uint32_t more) const {
    if (more == kAbsent || node == kEmpty) return more;
    const Range range = substrings_[more];
    for (uint32_t at = range.begin; at < range.end && node != kAbsent; ++at) {
      node = step(node, text_[at]);
    }
    return node;
  }

  void judge(bool found, bool complete, Scores& scores) const {
    const bool fails = negates_ ? complete && found : !found;
    if (fails) soft_ ? scores.add(index_, -1) : scores.forbid();
  }

  Words& words_;
  uint32_t index_;
  FactorOrder factors_;
  bool negates_, soft_;
  WordId start_, end_;

  uint32_t input_size_ = 0;
  std::vector<WordId> text_;
  std::vector<Range> substrings_;  // for each node, where in text_ it first stands
  std::unordered_map<uint64_t, uint32_t> branches_;
  Sequences tuples_;
  std::vector<uint32_t> tuple_;
};

}  // namespace

FeatureRecipe forced_decoding(uint32_t index, FactorOrder factors, bool negates, bool soft) {
  return recipe<ForcedDecoding>(index, factors, negates, soft);
}

}  // namespace mosescompat
