// Each sentence pair as one line of operations, from which a language model is then estimated.
#pragma once

#include <unordered_set>

#include "extraction/extractor.hh"
#include "formats/operations.hh"

namespace mosescompat {

class OperationExtractor : public Extractor {
 public:
  // `copied` are the source words whose translation counts as a copy.
  explicit OperationExtractor(std::unordered_set<std::string> copied)
      : Extractor(false, false), copied_(std::move(copied)) {}

 private:
  void extract() override {
    const auto is_copy = [&](const std::string& source) { return copied_.count(source) > 0; };
    const auto source = words_of(pair_.source), target = words_of(pair_.target);
    SourceCursor cursor;
    for (const auto& operation :
         lexical_operations(source, target, pair_.alignment.links(), is_copy)) {
      if (operation.kind != LexicalOperation::kTargetOnly) write(cursor.cover(operation.source));
      direct_ << operation.text << ' ';
    }
    direct_ << '\n';
  }

  void write(SourceCursor::Jump jump) {
    if (jump.leaves_gap) direct_ << kGapOperation << ' ';
    if (jump.forward) direct_ << kForwardOperation << ' ';
    if (jump.back) direct_ << kBackOperation << int64_t{jump.back} << ' ';
    if (jump.skips) direct_ << kGapOperation << ' ';
  }

  static std::vector<std::string_view> words_of(const Sentence& sentence) {
    std::vector<std::string_view> words(sentence.size());
    for (int i = 0; i < sentence.size(); ++i) words[i] = sentence.word(i);
    return words;
  }

  std::unordered_set<std::string> copied_;
};

}  // namespace mosescompat
