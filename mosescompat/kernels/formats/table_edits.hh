// Text table in, text table out: the two steps of binarize4moses2.perl before it compiles.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include "common/arena.hh"
#include "formats/reordering_scores.hh"
#include "formats/table_line.hh"

namespace mosescompat {

// Keeps the best `limit` of each stretch of lines with one source; all of them if it is 0.
class BestLines {
 public:
  BestLines(size_t limit, size_t score) : limit_(limit > 0 ? limit : SIZE_MAX), score_(score) {}
  BestLines(const BestLines&) = delete;

  // The last stretch is held back, since the next chunk may go on with it.
  std::string add(std::string_view chunk) {
    std::string out;
    for_each_line(chunk, [&](std::string_view text) {
      if (trim(text).empty()) return;
      TableLine line(text, TableKind::kRules);
      if (line.source != source_) flush(out);
      source_ = line.source;
      for (size_t i = 0; i < score_; ++i) pop_token(line.scores);
      const std::string_view score = pop_token(line.scores);
      if (score.empty())
        throw BadInput("there is no score " + std::to_string(score_) + " (from 0)");
      stretch_.push_back({parse_float(score), storage_.copy_text(text)});
    });
    return out;
  }

  std::string finish() {
    std::string out;
    flush(out);
    return out;
  }

 private:
  struct Line {
    float score;
    std::string_view text;
  };

  void flush(std::string& out) {
    if (stretch_.size() > limit_) {  // as filter-pt does, so that ties fall the same way
      const auto better = [](const Line& a, const Line& b) { return a.score > b.score; };
      std::nth_element(stretch_.begin(), stretch_.begin() + limit_, stretch_.end(), better);
      stretch_.resize(limit_);
    }
    for (const Line& line : stretch_) out.append(line.text).append("\n");
    stretch_.clear();
    storage_.reset();
  }

  const size_t limit_, score_;
  std::string source_;
  std::vector<Line> stretch_;
  Arena storage_;
};

// Gives every line all seven fields, and a LexRO property if `reordering` has its pair.
inline std::string embed_reordering(std::string_view chunk, const RuleTable& reordering) {
  ReorderingScores lookup(reordering);
  std::string out, source, target;
  for_each_line(chunk, [&](std::string_view text) {
    if (trim(text).empty()) return;
    const TableLine line(text, TableKind::kRules);
    source.clear();
    target.clear();
    append_tokens(source, line.source);
    append_tokens(target, line.target);
    out.append(source).append(" ||| ").append(target).append(" ||| ");
    for (const std::string_view field : {line.scores, line.links, line.counts, line.sparse}) {
      append_tokens(out, field);
      out += " ||| ";
    }
    append_tokens(out, line.properties);
    if (const float* scores = lookup.find(source, target)) {
      out.append(line.properties.empty() ? "" : " ").append(kReorderingProperty);
      for (size_t i = 0; i < reordering.score_count(); ++i) {
        if (i > 0) out += ' ';
        append_number(out, std::exp(scores[i]));
      }
      out += "}}";
    }
    out += '\n';
  });
  return out;
}

}  // namespace mosescompat
