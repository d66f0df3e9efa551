// From the lines of an ARPA file to KenLM's probing layout.
#pragma once

#include <string>
#include <vector>

#include "common/murmur.hh"
#include "lm/arpa_lines.hh"
#include "lm/growing_table.hh"

namespace mosescompat::lm {

// Takes all the words, then the n-grams from the lowest order up. Of a repeated n-gram, the first
// counts. parse() may run on many threads, beside one insert().
class ProbingBuilder {
 public:
  // Which bucket holds an n-gram, which holds it without its first word, and that word.
  struct Link {
    uint64_t bucket, suffix_bucket, word;
  };

  // `unknown` is the log probability of <unk>, should the file give none.
  ProbingBuilder(const std::vector<uint64_t>& counts, float multiplier, float unknown, bool linked)
      : order_(counts.size()),
        vocabulary_(counts[0], multiplier, kShortBucketBytes),
        unigrams_((counts[0] + 1) * sizeof(Weights)),
        origins_(linked ? order_ + 1 : 0) {
    store(unigram(NgramModel::kUnknown), Weights{unknown, kIsContext});
    for (int n = 2; n <= order_; ++n) {
      const size_t bucket_bytes = n < order_ ? kKeyBytes + sizeof(Weights) : kShortBucketBytes;
      tables_.emplace_back(counts[n - 1], multiplier, bucket_bytes);
    }
  }

  // Numbers the words of some unigram lines.
  void add_words(std::string_view chunk) {
    parse_ngrams(chunk, 1, order_ == 1, [&](std::string_view text) {
      const uint64_t key = murmur_hash(text);
      if (is_unknown(text)) {
        has_unknown_ = true;
      } else if (!vocabulary_.find(key)) {
        if (words_ > vocabulary_.capacity())
          throw BadInput("more 1-grams than the header announces");
        store(vocabulary_.insert(key), words_++);
        spellings_.append(text).push_back('\0');
      }
      return NgramModel::kUnknown;
    });
  }

  NgramBatch parse(std::string_view chunk, int order) const {
    return parse_ngrams(chunk, order, order == order_, [&](std::string_view text) {
      if (const char* word = vocabulary_.find(murmur_hash(text))) return load<WordId>(word);
      if (is_unknown(text)) return NgramModel::kUnknown;
      throw BadInput("the word " + quoted(text) + " is not among the 1-grams");
    });
  }

  void insert(const NgramBatch& batch) {
    constexpr size_t kAhead = 8;
    const int n = batch.order;
    for (size_t i = 0; i < batch.weights.size(); ++i) {
      const WordId* reversed = &batch.reversed[i * n];
      if (n == 1) {
        add_unigram(*reversed, batch.weights[i]);
        continue;
      }
      if (i + kAhead < batch.weights.size()) prefetch(reversed + kAhead * n, n);
      if (!table(n).find(key_of(reversed, n))) add(reversed, n, batch.weights[i]);
    }
  }

  bool has_unknown() const { return has_unknown_; }
  WordId words() const { return words_; }
  // The words in the order of their ids, each ended by a zero byte.
  const std::string& spellings() const { return spellings_; }

  // As ProbingModel takes them.
  std::vector<Pages> parts() const {
    std::vector<Pages> parts{vocabulary_.pages(), unigrams_};
    for (const GrowingTable& table : tables_) parts.push_back(table.pages());
    return parts;
  }

  // The counts from which KenLM would derive the sizes of the parts.
  std::vector<uint64_t> capacities() const {
    std::vector<uint64_t> capacities{vocabulary_.capacity()};
    for (const GrowingTable& table : tables_) capacities.push_back(table.capacity());
    return capacities;
  }

  // If `linked`, a Link for each n-gram, once. The bucket of a unigram is its word.
  Pages take_links(int n) {
    const std::vector<Origin> origins = std::move(origins_.at(n));
    Pages links(origins.size() * sizeof(Link));
    Link* link = reinterpret_cast<Link*>(links.data());
    for (const auto& [suffix, word] : origins) {
      *link++ = {table(n).view().probe(extend_key(suffix, word)),
                 n == 2 ? suffix : table(n - 1).view().probe(suffix), word};
    }
    return links;
  }

 private:
  struct Origin {
    uint64_t suffix_key;
    WordId word;
  };

  static bool is_unknown(std::string_view text) { return text == "<unk>" || text == "<UNK>"; }

  static uint64_t key_of(const WordId* reversed, int n) {
    uint64_t key = reversed[0];
    for (int i = 1; i < n; ++i) key = extend_key(key, reversed[i]);
    return key;
  }

  GrowingTable& table(int n) { return tables_[n - 2]; }
  char* unigram(WordId word) { return unigrams_.data() + word * sizeof(Weights); }

  [[gnu::always_inline]] void prefetch(const WordId* reversed, int n) {
    table(n).prefetch(key_of(reversed, n));
    if (n == 2) return;
    table(n - 1).prefetch(key_of(reversed, n - 1));
    table(n - 1).prefetch(key_of(reversed + 1, n - 1));
  }

  // Words come in the order of their ids, but for <unk> and repetitions.
  void add_unigram(WordId word, Weights weights) {
    if (word == NgramModel::kUnknown || word == next_unigram_) store(unigram(word), weights);
    if (word == next_unigram_) ++next_unigram_;
  }

  // Stores a new n-gram, and marks its suffix and its context as extended by it. Without
  // `listed` weights, it scores as if it were absent.
  char* add(const WordId* reversed, int n, std::optional<Weights> listed) {
    char* suffix = find_or_fill(reversed, n - 1);
    const float suffix_cost = std::fabs(load<float>(suffix));
    store(suffix, suffix_cost);

    char* context = find_or_fill(reversed + 1, n - 1) + sizeof(float);
    const auto backoff = load<float>(context);
    if (backoff == 0) store(context, kIsContext);

    Weights weights = listed.value_or(Weights{backoff - suffix_cost, kIsNoContext});
    weights.log10_prob = -std::fabs(weights.log10_prob);
    const uint64_t suffix_key = key_of(reversed, n - 1);
    char* stored = table(n).insert(extend_key(suffix_key, reversed[n - 1]));
    n < order_ ? store(stored, weights) : store(stored, weights.log10_prob);
    if (!origins_.empty()) origins_[n].push_back({suffix_key, reversed[n - 1]});
    return stored;
  }

  // Look-ups go from short n-grams to long ones, so gaps that pruning left must be filled.
  char* find_or_fill(const WordId* reversed, int n) {
    if (n == 1) return unigram(*reversed);
    char* stored = table(n).find(key_of(reversed, n));
    return stored ? stored : add(reversed, n, std::nullopt);
  }

  int order_;
  GrowingTable vocabulary_;
  Pages unigrams_;
  std::vector<GrowingTable> tables_;
  std::vector<std::vector<Origin>> origins_;  // by order
  std::string spellings_{"<unk>", sizeof "<unk>"};
  WordId words_ = 1, next_unigram_ = 1;
  bool has_unknown_ = false;
};

}  // namespace mosescompat::lm
