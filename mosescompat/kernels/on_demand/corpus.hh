// An aligned corpus as the arrays of formats/aligned-index.md.
#pragma once

#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "common/vocabulary.hh"
#include "formats/rule_table.hh"
#include "formats/sentence_pair.hh"

namespace mosescompat::on_demand {

// Both languages share one vocabulary, which begins with these.
constexpr std::array<std::string_view, 4> kFirstSymbols{"|||", kBlockSeparator, "[X][X]", "[X]"};
enum : SymbolId { kSentenceEnd, kGap, kSlot, kLabel };

// Where a sentence pair begins in the arrays.
struct PairStart {
  uint32_t source, target, links;
};

struct StoredLink {
  uint16_t source, target;
};

// How often the corpus has the 1, 2, ... words that begin at a position, as logarithms.
struct NgramCounts {
  static constexpr int kLongest = 4, kStepsPerDoubling = 8;
  uint8_t steps[kLongest];
};

// Says which lengths a gap may have that begins at a word. The last bit is also for all longer
// ones.
constexpr uint32_t gap_bit(uint32_t length) { return 1u << (std::min(length, 32u) - 1); }

// `Array` is a view or a vector.
template <template <class> class Array>
struct Arrays {
  Array<PairStart> starts;  // and then where the last pair ends
  Array<StoredLink> links;
  Array<uint32_t> source, pair_at, gaps;
  Array<float> source_factors;  // of lexical weights
  Array<uint32_t> target;
  Array<float> target_factors;
};

template <class T>
using View = Span<const T>;

struct Corpus : Arrays<View> {
  std::string name;  // for errors
  Vocabulary vocabulary;
  View<uint32_t> suffixes;
  View<NgramCounts> target_counts;

  // The file has a checksum. What is checked here only keeps every look-up within the arrays.
  void require(bool holds) const {
    if (!holds) throw BadInput(name + ": the index is damaged; train the system again");
  }

  void check_sizes() const {
    for (const size_t size :
         {pair_at.size(), gaps.size(), source_factors.size(), suffixes.size()}) {
      require(size == source.size());
    }
    require(target_factors.size() == target.size() && target_counts.size() == target.size());
    require(!starts.empty() && vocabulary.size() >= kFirstSymbols.size());
  }

  uint32_t word_at(size_t position) const {
    return position < source.size() ? source[position] : kSentenceEnd;
  }
};

// One pair of a corpus. Reuse one object to save allocations.
struct StoredPair {
  PairStart start;
  int source_size, target_size;
  std::vector<Link> links;

  // The pair that holds the source word at `position`.
  void load(const Corpus& corpus, uint32_t position) {
    corpus.require(position < corpus.source.size());
    const size_t index = corpus.pair_at[position];
    corpus.require(index + 1 < corpus.starts.size());
    start = corpus.starts[index];
    const PairStart end = corpus.starts[index + 1];
    const auto length = [&](uint32_t begin, uint32_t next, size_t all) {
      corpus.require(begin < next && next <= all && next - begin - 1 <= Sentence::kLongest);
      return int(next - begin - 1);
    };
    source_size = length(start.source, end.source, corpus.source.size());
    target_size = length(start.target, end.target, corpus.target.size());
    corpus.require(start.links <= end.links && end.links <= corpus.links.size());
    links.resize(end.links - start.links);
    for (size_t i = 0; i < links.size(); ++i) {
      const StoredLink link = corpus.links[start.links + i];
      corpus.require(link.source < source_size && link.target < target_size);
      links[i] = {link.source, link.target};
    }
  }
};

}  // namespace mosescompat::on_demand
