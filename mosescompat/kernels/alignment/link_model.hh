// The sums of a LinkCounter, with those for stems that follow from them, ready to be looked up.
#pragma once

#include "alignment/link_counter.hh"

namespace mosescompat::alignment {

// The first characters of a word. Those that share them share what is learnt about them.
inline std::string_view stem_of(std::string_view word) {
  constexpr int kCharacters = 5;
  size_t size = 0;
  for (int characters = 0; size < word.size(); ++size) {
    if ((word[size] & 0xc0) != 0x80 && ++characters > kCharacters) break;
  }
  return word.substr(0, size);
}

// Of a word or a stem on one side.
struct Usage {
  uint64_t frequency = 0, weight = 0;  // that of all its links
};

// Of words, or of stems.
struct Lexicon {
  Vocabulary names;
  std::vector<Sides<Usage>> usage;
  PairCounts pairs;

  Usage usage_of(uint32_t id, int side) const {
    return id == Vocabulary::kAbsent ? Usage() : usage[id][side];
  }

  void add(PairCount pair) {
    usage[pair.source][0].weight += pair.weight;
    usage[pair.target][1].weight += pair.weight;
    pairs.add(pair);
  }
};

// Immutable, so threads share it.
struct LinkModel {
  Lexicon words, stems;
  std::vector<uint32_t> stem_ids;  // of each word
  PairFilter linked_stems;
  Sides<JumpCounts> jumps{};
  Sides<uint64_t> tokens{}, word_types{}, stem_types{};

  LinkModel(std::string_view word_lines, Span<const Sides<uint32_t>> frequencies,
            Span<const PairCount> pairs, Span<const Sides<JumpCounts>> jump_counts) {
    for (const Sides<uint32_t>& frequency : frequencies) add_word(pop_line(word_lines), frequency);
    const auto is_sound = [&](PairCount pair) {
      return pair.weight && std::max(pair.source, pair.target) < frequencies.size();
    };
    if (words.names.size() != frequencies.size() || !word_lines.empty() ||
        jump_counts.size() != 1 || !std::all_of(pairs.begin(), pairs.end(), is_sound)) {
      throw BadInput("its parts do not agree");
    }
    jumps = jump_counts[0];
    words.pairs = PairCounts(pairs.size());
    stems.pairs = PairCounts(pairs.size());
    for (const PairCount pair : pairs) {
      words.add(pair);
      stems.add({stem_ids[pair.source], stem_ids[pair.target], pair.weight});
    }
    linked_stems = PairFilter(stems.pairs);
  }

 private:
  void add_word(std::string_view word, Sides<uint32_t> frequency) {
    words.names.intern(word);
    words.usage.push_back({Usage{frequency[0]}, Usage{frequency[1]}});
    stem_ids.push_back(stems.names.intern(stem_of(word)));
    stems.usage.resize(stems.names.size());
    for (int side : {0, 1}) {
      if (!frequency[side]) continue;
      uint64_t& of_stem = stems.usage[stem_ids.back()][side].frequency;
      ++word_types[side];
      stem_types[side] += of_stem == 0;
      of_stem += frequency[side];
      tokens[side] += frequency[side];
    }
  }
};

}  // namespace mosescompat::alignment
