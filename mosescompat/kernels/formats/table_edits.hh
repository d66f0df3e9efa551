// Text table in, text table out.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/arena.hh"
#include "common/fixed_ties.hh"
#include "formats/reordering_scores.hh"
#include "formats/table_line.hh"

namespace mosescompat {

// Keeps the best `limit` of each stretch of lines with one source; all of them if it is 0.
class BestLines {
 public:
  // By one score, as filter-pt does.
  BestLines(size_t limit, size_t score) : limit_(limit > 0 ? limit : SIZE_MAX), score_(score) {}
  // By the weighted logarithms of all, and best first, as prunePhraseTable does.
  BestLines(size_t limit, std::vector<float> weights) : BestLines(limit, 0) {
    weights_ = std::move(weights);
  }
  BestLines(const BestLines&) = delete;

  // The last stretch is held back, since the next chunk may go on with it.
  std::string add(std::string_view chunk) {
    std::string out;
    for_each_line(chunk, [&](std::string_view text) {
      if (trim(text).empty()) return;
      TableLine line(text, TableKind::kRules);
      if (line.source != source_) flush(out);
      source_ = line.source;
      const float score = weights_ ? weighted_score(line.scores) : chosen_score(line.scores);
      stretch_.push_back({score, storage_.copy_text(text)});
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

  float chosen_score(std::string_view scores) const {
    for (size_t i = 0; i < score_; ++i) pop_token(scores);
    const std::string_view score = pop_token(scores);
    if (score.empty()) throw BadInput("there is no score " + std::to_string(score_) + " (from 0)");
    return parse_float(score);
  }

  float weighted_score(std::string_view scores) const {
    float total = 0;
    size_t count = 0;
    for (; !scores.empty(); ++count) {
      const float score = floored_log(pop_probability(scores));
      if (count < weights_->size()) total += (*weights_)[count] * score;
    }
    if (count != weights_->size()) {
      throw BadInput("this line has " + std::to_string(count) + " scores, but there are " +
                     std::to_string(weights_->size()) + " weights");
    }
    return std::isnan(total) ? -INFINITY : total;
  }

  // Ties fall as they do in the tool of Moses's.
  void flush(std::string& out) {
    const auto better = [](const Line& a, const Line& b) { return a.score > b.score; };
    if (weights_) {
      std::reverse(stretch_.begin(), stretch_.end());
      std::stable_sort(stretch_.begin(), stretch_.end(), better);
    } else if (stretch_.size() > limit_) {
      fixed_ties::nth_element(stretch_.begin(), stretch_.begin() + limit_, stretch_.end(), better);
    }
    stretch_.resize(std::min(stretch_.size(), limit_));
    for (const Line& line : stretch_) out.append(line.text).append("\n");
    stretch_.clear();
    storage_.reset();
  }

  const size_t limit_, score_;
  std::optional<std::vector<float>> weights_;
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
