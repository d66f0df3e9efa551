// The inverse half of a table, from the lines of the direct extract file alone: see
// training/tables.py.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "scoring/half_line.hh"
#include "scoring/target_totals.hh"

namespace mosescompat::scoring {

// Takes the lines of one pair of sides, and counts them in the order that the inverse file has.
class Mirror {
 public:
  // `settings` are those of the inverse half. The sides are the direct file's.
  Mirror(const ScoreSettings& settings, const ParsedSide& source, const ParsedSide& target)
      : settings_(settings), source_(source), target_(target), writer_(settings, target, source) {}

  // One line: its alignment as `text` and as parsed, and its count.
  void add(std::string_view text, const Alignment& links, float count) {
    if (in_use_ == 0 || text != runs_[in_use_ - 1].text) {
      if (in_use_ == runs_.size()) runs_.emplace_back();
      Run& run = runs_[in_use_++];
      run.text = text;
      run.counts.clear();
      run.links.clear();
      for (const Link& link : links) run.links.push_back({link.target, link.source});
      sort_by_target(run.links);
    }
    runs_[in_use_ - 1].counts.push_back(count);
  }

  // Appends every rule's count to `counts`. Appends `COUNT SCORES` to `lines` for each rule that
  // stays, and an empty line for each that is too rare.
  void end_pair(TextBuffer& lines, std::vector<TargetCount>& counts) {
    count_rules();
    for (const RuleCounts& rule : rules_) counts.emplace_back(target_.text, rule.count);
    const size_t all = rules_.size();
    writer_.drop_rare(rules_);
    if (!writer_.sort_by_children(rules_)) writer_.sort_as_lines(rules_);
    for (const RuleCounts& rule : rules_) {
      lines << rule.count << ' ';
      writer_.append_scores(lines, rule);
      lines << '\n';
    }
    for (size_t i = rules_.size(); i < all; ++i) lines << '\n';
    rules_.clear();
    in_use_ = 0;
  }

 private:
  // Lines with one alignment.
  struct Run {
    std::string_view text;
    std::string inverse_text;
    Alignment links;
    std::vector<float> counts;
  };

  void count_rules() {
    if (in_use_ > 1) sort_runs();
    for (size_t i = 0; i < in_use_; ++i) {
      const Run& run = runs_[i];
      children_.clear();
      for (const Link& link : run.links) {
        if (settings_.hierarchical && is_nonterminal(source_.symbols[link.target])) {
          children_.push_back(link);
        }
      }
      RuleCounts& rule = rules_.with(children_);
      for (const float count : run.counts) {
        rule.count += count;
        rule.alignments.add(run.links, count);
      }
    }
  }

  // Sums round by their order, which in the inverse file is that of its own spelling of the links.
  void sort_runs() {
    for (size_t i = 0; i < in_use_; ++i) {
      std::string& out = runs_[i].inverse_text.erase();
      for (std::string_view rest = runs_[i].text; !rest.empty();) {
        const std::string_view link = pop_token(rest);
        const size_t dash = link.find('-');
        out.append(link.substr(dash + 1)).append("-").append(link.substr(0, dash)).append(" ");
      }
      out += '|';
    }
    std::sort(runs_.begin(), runs_.begin() + in_use_,
              [](const Run& a, const Run& b) { return a.inverse_text < b.inverse_text; });
  }

  const ScoreSettings& settings_;
  const ParsedSide &source_, &target_;
  HalfLineWriter writer_;
  std::vector<Run> runs_;  // those after the first `in_use_` are kept for their memory
  size_t in_use_ = 0;
  Alignment children_;
  PairRules rules_;
};

}  // namespace mosescompat::scoring
