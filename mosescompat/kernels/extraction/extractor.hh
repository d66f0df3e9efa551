// What all extractors share: the loop over a batch of sentence pairs, and skipping the bad ones.
#pragma once

#include <array>
#include <utility>
#include <vector>

#include "common/text_buffer.hh"
#include "extraction/focus.hh"
#include "formats/sentence_pair.hh"

namespace mosescompat {

// One thread's extractor. It keeps its buffers from batch to batch.
class Extractor {
 public:
  virtual ~Extractor() = default;

  // Replaces the text and the skipped pairs of the last batch with those of this one.
  void extract_batch(CorpusText batch, int64_t first_id) {
    for (TextBuffer* text : outputs()) text->clear();
    skipped_.clear();
    for (size_t index = 0; !batch.alignment.empty(); ++index) {
      const std::array sizes{direct_.size(), inverse_.size(), orientations_.size()};
      try {
        pair_.id = first_id + index;
        pair_.parse(batch.pop_pair(), boundaries_);
        check_words(pair_.source, "source");
        check_words(pair_.target, "target");
        extract();
      } catch (BadPair& bad) {
        for (size_t i = 0; i < sizes.size(); ++i) outputs()[i]->truncate(sizes[i]);
        skipped_.emplace_back(index, std::move(bad));
      }
    }
  }

  // Offers `focus` its rules in a pair of so many words, whose text is not needed. Throws BadPair.
  void extract_at(Focus& focus, int source_size, int target_size, const std::vector<Link>& links) {
    pair_.source.assign_blank(source_size);
    pair_.target.assign_blank(target_size);
    pair_.alignment.assign(links, source_size, target_size);
    focus_ = &focus;
    extract_focus();
  }

  const SentencePair& pair() const { return pair_; }
  std::array<TextBuffer*, 3> outputs() { return {&direct_, &inverse_, &orientations_}; }

  // With their lines in the batch, counted from 0.
  const std::vector<std::pair<size_t, BadPair>>& skipped() const { return skipped_; }

 protected:
  Extractor(bool labelled, bool boundaries) : labelled_(labelled), boundaries_(boundaries) {}

  // Appends the lines of `pair_` to the outputs, or throws BadPair.
  virtual void extract() = 0;
  virtual void extract_focus() { throw BadInput("these rules cannot be extracted on demand"); }

  SentencePair pair_;
  Focus* focus_ = nullptr;  // an extractor serves either batches or foci
  TextBuffer direct_, inverse_, orientations_;

 private:
  void check_words(const Sentence& sentence, const char* file) const {
    for (int i = 0; i < sentence.size(); ++i) {
      const std::string_view word = sentence.word(i);
      const char* cure = nullptr;
      if (word.find_first_not_of('|') == word.npos || word.find("|||") != word.npos) {
        cure = "write | as &#124;";
      } else if (labelled_ && is_bracketed(word)) {
        cure = "write [ and ] as &#91; and &#93;";
      }
      if (cure) throw BadPair{file, quoted(word) + " would break a table line; " + cure};
    }
  }

  bool labelled_, boundaries_;
  std::vector<std::pair<size_t, BadPair>> skipped_;
};

}  // namespace mosescompat
