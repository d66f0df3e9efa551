// The .minphr file that Moses's processPhraseTableMin writes (Junczys-Dowmunt 2012).
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "formats/binarised/binarised_table.hh"
#include "formats/binarised/compact_index.hh"

namespace mosescompat::binarised {

class CompactPhraseTable final : public BinarisedTable {
 public:
  // What a code in a target phrase may stand for, beside a word: nothing else; the nth best
  // translation of a source word; the nth best translation of a part of the source phrase.
  enum class Encoding { kNone, kWordRanks, kPhraseRanks };

  struct Lexicon {
    PackedStrings source_words;
    ByteReader starts, pairs;  // the pairs of each source word, best first
  };

  struct Parts {
    Encoding encoding;
    size_t score_count, longest_source;
    std::optional<Lexicon> lexicon;  // with kWordRanks
    PackedStrings target_words;
    HuffmanCode word_code;
    std::vector<HuffmanCode> score_codes;
    std::optional<HuffmanCode> link_code;
  };

  CompactPhraseTable(const CompactIndex::Parts& index, Parts parts)
      : BinarisedTable(parts.score_count), index_(index), parts_(std::move(parts)) {}

  Node root() const override { return 0; }

  Node step(Node node, SymbolId symbol) const override {
    return hashed_step(node, symbol, parts_.longest_source);
  }

  void rules(Node, std::vector<TableRule>&, Arena&) const override {
    refuse_without_path(index_.file());
  }

  void phrase_rules(Node, Span<const SymbolId> path, std::vector<TableRule>& found,
                    Arena& scratch) const override {
    found = Lookup(*this, path, scratch).all_rules();
  }

 private:
  // Decodes the rules of a phrase, and as many of those of its parts as they refer to. A record
  // that does not fit the phrase belongs to another with the same fingerprint, and gives no rules.
  class Lookup {
   public:
    Lookup(const CompactPhraseTable& table, Span<const SymbolId> path, Arena& scratch)
        : table_(table), parts_(table.parts_), scratch_(scratch) {
      for (const SymbolId symbol : path) words_.push_back(table.symbol_text(symbol));
    }

    std::vector<TableRule> all_rules() {
      Record& whole = record(0, words_.size());
      while (whole.goes_on()) {
        if (!read_rule(whole)) return {};
      }
      return std::move(whole.rules);
    }

   private:
    struct Record {
      size_t begin, end;  // of the source words
      std::optional<BitReader> bits;
      std::vector<TableRule> rules;  // those read so far
      RuleDraft draft;

      bool goes_on() const { return bits && bits->bits_left() >= 8; }  // fewer are padding
    };

    static constexpr uint32_t kEndOfWords = 0;
    static constexpr uint16_t kEndOfLinks = 0xffff;
    static constexpr size_t kLongestTarget = 0xff;  // a link's position is one byte

    Record& record(size_t begin, size_t end) {
      const auto [entry, is_new] = records_.try_emplace({begin, end});
      if (is_new) {
        std::string key;
        for (size_t i = begin; i < end; ++i) key.append(i > begin ? " " : "").append(words_[i]);
        entry->second = {begin, end, table_.index_.find(key.append(kKeyEnd)), {}, {}};
      }
      return entry->second;
    }

    bool read_rule(Record& from) {
      BitReader& in = *from.bits;
      RuleDraft& draft = from.draft;
      draft.start();
      for (size_t i = from.begin; i < from.end; ++i) draft.add_source(false);
      for (uint32_t code; (code = parts_.word_code.read<uint32_t>(in)) != kEndOfWords;) {
        if (!add_words(from, code) || draft.target_length() > kLongestTarget) return false;
      }
      const auto scores = read_scores(in, parts_.score_codes, parts_.score_count, scratch_);
      if (parts_.link_code) {
        for (uint16_t link; (link = parts_.link_code->read<uint16_t>(in)) != kEndOfLinks;) {
          draft.add_link(link & 0xff, link >> 8);
        }
      }
      const std::optional<TableRule> rule = draft.finish(scores, scratch_);
      if (rule) from.rules.push_back(*rule);
      return rule.has_value();
    }

    bool add_words(Record& to, uint32_t code) {
      if (parts_.encoding == Encoding::kPhraseRanks && code >> 31) return add_phrase(to, code);
      if (parts_.encoding == Encoding::kWordRanks && code >> 30) return add_translation(to, code);
      add_word(to, code);
      return true;
    }

    void add_word(Record& to, uint32_t number) {
      to.draft.add_target(table_.find_symbol(parts_.target_words[number]), false);
    }

    // The source word stands at a position that the code gives, or else at that of the target.
    bool add_translation(Record& to, uint32_t code) {
      const bool has_position = code >> 30 == 1;
      const size_t position = has_position ? code >> 24 & 0x3f : to.draft.target_length();
      const uint32_t rank = code & (has_position ? 0xffffff : 0x3fffffff);
      if (position >= words_.size()) return false;
      const Lexicon& lexicon = *parts_.lexicon;
      const uint64_t up_to = lexicon.source_words.count_up_to(words_[position]);
      if (up_to == 0 || lexicon.source_words[up_to - 1] != words_[position]) return false;
      const uint64_t pair = lexicon.starts.at<uint64_t>(up_to - 1) + rank;
      if (pair >= lexicon.pairs.count<uint64_t>()) return false;
      to.draft.add_link(position, to.draft.target_length());
      add_word(to, lexicon.pairs.at<uint32_t>(2 * pair + 1));
      return true;
    }

    // The part starts at some distance from the target position, and ends at some distance from
    // the end of the source.
    bool add_phrase(Record& to, uint32_t code) {
      const auto distance = [&](int shift) { return static_cast<int>(code >> shift & 0x3f) - 32; };
      const int position = to.draft.target_length(), length = to.end - to.begin;
      const int begin = position + distance(25), end = length - distance(19);
      const uint32_t rank = code & 0x7ffff;
      if (begin < 0 || begin >= end || end > length) return false;

      Record& part = record(to.begin + begin, to.begin + end);
      while (&part != &to && rank >= part.rules.size() && part.goes_on()) {
        if (!read_rule(part)) return false;
      }
      if (rank >= part.rules.size()) return false;
      const TableRule& rule = part.rules[rank];
      for (const Link& link : rule.links) {
        to.draft.add_link(begin + link.source, position + link.target);
      }
      for (const SymbolId word : rule.target) to.draft.add_target(word, false);
      return true;
    }

    const CompactPhraseTable& table_;
    const Parts& parts_;
    Arena& scratch_;
    std::vector<std::string_view> words_;
    std::map<std::pair<size_t, size_t>, Record> records_;
  };

  const CompactIndex index_;
  const Parts parts_;
};

}  // namespace mosescompat::binarised
