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

struct PairBounds {
  PairStart start, end;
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
    if (!holds) refuse();
  }
  [[noreturn, gnu::cold]] void refuse() const {
    throw BadInput(name + ": the index is damaged; train the system again");
  }

  void check_sizes() const {
    for (const size_t size :
         {pair_at.size(), gaps.size(), source_factors.size(), suffixes.size()}) {
      require(size == source.size());
    }
    require(target_factors.size() == target.size() && target_counts.size() == target.size());
    require(!starts.empty() && vocabulary.size() >= kFirstSymbols.size());
  }

  // The pair that holds the source word at `position`.
  PairBounds pair_around(uint32_t position) const {
    require(position < source.size() && size_t{pair_at[position]} + 1 < starts.size());
    const PairStart start = starts[pair_at[position]], end = starts[pair_at[position] + 1];
    const auto is_sentence = [](uint32_t begin, uint32_t next, size_t all) {
      return begin < next && next <= all && next - begin - 1 <= Sentence::kLongest;
    };
    require(is_sentence(start.source, end.source, source.size()) &&
            is_sentence(start.target, end.target, target.size()) && start.links <= end.links &&
            end.links <= links.size());
    return {start, end};
  }

  void prefetch(PairStart start) const {
    constexpr int kLineBytes = 64;
    const auto two_lines = [](const void* at) {
      __builtin_prefetch(at), __builtin_prefetch(static_cast<const char*>(at) + kLineBytes);
    };
    two_lines(links.data() + start.links), two_lines(&source_factors[start.source]);
    two_lines(&target[start.target]), two_lines(&target_factors[start.target]);
    two_lines(&target_counts[start.target]);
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

  void load(const Corpus& corpus, PairBounds bounds) {
    const PairStart end = bounds.end;
    start = bounds.start;
    source_size = end.source - start.source - 1;
    target_size = end.target - start.target - 1;
    links.resize(end.links - start.links);
    for (size_t i = 0; i < links.size(); ++i) {
      const StoredLink link = corpus.links[start.links + i];
      corpus.require(link.source < source_size && link.target < target_size);
      links[i] = {link.source, link.target};
    }
  }
};

}  // namespace mosescompat::on_demand
