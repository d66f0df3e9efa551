// Look-ups in KenLM's probing layout, which ARPA files are loaded into too.
#pragma once

#include <vector>

#include "common/murmur.hh"
#include "lm/probing_table.hh"

namespace mosescompat::lm {

class ProbingModel final : public StoredModel {
 public:
  // `parts` are the vocabulary's table, the array of unigrams, and a table for each higher order.
  // Below the highest order, an n-gram has `weight_bytes` that start with probability and back-off.
  ProbingModel(Source source, const std::vector<Span<const char>>& parts, size_t weight_bytes)
      : StoredModel(std::move(source), parts.size() - 1),
        vocabulary_(parts[0], kShortBucketBytes),
        unigrams_(parts[1].data()),
        words_(parts[1].size() / weight_bytes),
        weight_bytes_(weight_bytes) {
    for (int n = 2; n <= order(); ++n) {
      tables_.emplace_back(parts[n], n < order() ? kKeyBytes + weight_bytes : kShortBucketBytes);
    }
  }

  WordId find_word(std::string_view text) const override {
    const uint64_t key = murmur_hash(text);
    const char* value = find(vocabulary_, key, vocabulary_.home(key));
    const WordId word = value ? load<WordId>(value) : kUnknown;
    require(word < words_);
    return word;
  }

  Match match(const WordId* reversed, int count, float* backoffs) const override {
    // Every key is known beforehand, so the cache misses of all orders can overlap.
    uint64_t keys[kMaxOrder], homes[kMaxOrder];
    keys[0] = reversed[0];
    for (int n = 1; n < count; ++n) {
      keys[n] = extend_key(keys[n - 1], reversed[n]);
      homes[n] = tables_[n - 1].home(keys[n]);
      __builtin_prefetch(tables_[n - 1][homes[n]]);
    }
    const Entry unigram = entry_at(unigrams_ + reversed[0] * weight_bytes_);
    return longest_match(unigram, count, backoffs, [&](int n) -> std::optional<Entry> {
      const char* weights = find(tables_[n - 1], keys[n], homes[n]);
      if (!weights) return std::nullopt;
      return n + 1 < order() ? entry_at(weights)
                             : Entry{-std::fabs(load<float>(weights)), 0, false};
    });
  }

  void verify() const override {
    for (const ProbingTable& table : tables_) require(table.probe(0) < table.size());
    require(vocabulary_.probe(0) < vocabulary_.size());
    for (uint64_t bucket = 0; bucket < vocabulary_.size(); ++bucket) {
      require(load<WordId>(vocabulary_[bucket] + kKeyBytes) < words_);
    }
  }

 private:
  // No log probability is positive, so its sign is free to mark n-grams that extend left.
  static Entry entry_at(const char* weights) {
    const auto marked = load<float>(weights);
    return {-std::fabs(marked), load<float>(weights + sizeof marked), !std::signbit(marked)};
  }

  const char* find(const ProbingTable& table, uint64_t key, uint64_t home) const {
    const uint64_t bucket = table.probe(key, home);
    require(bucket < table.size());
    return table.vacant(bucket) ? nullptr : table[bucket] + kKeyBytes;
  }

  ProbingTable vocabulary_;
  const char* unigrams_;
  size_t words_, weight_bytes_;
  std::vector<ProbingTable> tables_;
};

}  // namespace mosescompat::lm
