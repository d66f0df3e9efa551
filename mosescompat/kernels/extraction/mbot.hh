// Shallow MBOT rules, minimal and composed, together with the tree-to-tree rules of the same
// sentence pair (Braune et al. 2013).
#pragma once

#include <unordered_set>

#include "extraction/hiero.hh"
#include "extraction/tree_sequences.hh"

namespace mosescompat {

// As MbotSettings in training/extraction/settings.py.
struct MbotSettings {
  int max_parts, max_blocks;
  bool scfg_rules;
};

class MbotExtractor : public HieroExtractor {
 public:
  MbotExtractor(const MbotSettings& settings, const HieroSettings& scfg)
      : HieroExtractor(scfg), settings_(settings) {}

 private:
  static constexpr size_t kMostNodes = 20'000;  // compose() may recurse once for each

  void count_rules() override {
    if (pair_.alignment.links().empty()) throw BadPair{"alignment", "there is no alignment point"};
    if (pair_.source.constituents().size() > kMostNodes) {
      throw BadPair{"source", "the tree has over " + std::to_string(kMostNodes) + " nodes"};
    }
    counted_.clear();
    sequences_ = find_tree_sequences(pair_, settings_.max_blocks);
    for (const TreeSequence& root : sequences_) {
      undecided_.assign(root.holes.rbegin(), root.holes.rend());
      holes_.clear();
      compose(root, settings_.max_parts - 1);
    }
    counts_.end_phrase_pair(false);
    if (settings_.scfg_rules) HieroExtractor::count_rules();
  }

  // The leftmost undecided hole either stays, or is filled with its minimal rule.
  void compose(const TreeSequence& root, int spare_parts) {
    if (undecided_.empty()) return count_shallow_rule(root);
    const int hole = undecided_.back();
    undecided_.pop_back();

    holes_.push_back(hole);
    compose(root, spare_parts);
    holes_.pop_back();

    if (spare_parts > 0) {
      const std::vector<int>& below = sequences_[hole].holes;
      undecided_.insert(undecided_.end(), below.rbegin(), below.rend());
      compose(root, spare_parts - 1);
      undecided_.resize(undecided_.size() - below.size());
    }
    undecided_.push_back(hole);
  }

  void count_shallow_rule(const TreeSequence& root) {
    Rule rule{{{root.source}, {}}, {root.target, {}}};
    for (const int hole : holes_) {
      const Rule::Block& source = sequences_[hole].source;
      const std::vector<Rule::Block>& target = sequences_[hole].target;
      rule.source.insert({source.words, hole, source.label, target[0].label});
      for (const Rule::Block& block : target) {
        rule.target.insert({block.words, hole, source.label, block.label});
      }
    }
    const RuleText text = writer_.spell(rule);
    if (counted_.insert(key(rule, text)).second) counts_.add(text, 0);
  }

  bool is_counted(const Rule& rule, const RuleText& text) const override {
    return counted_.count(key(rule, text));
  }

  // One occurrence of a rule is its text on its source words.
  static std::string key(const Rule& rule, const RuleText& text) {
    const Interval words = rule.source.blocks[0].words;
    return (std::to_string(words.begin) + ' ' + std::to_string(words.end) + ' ')
        .append(text.direct);
  }

  MbotSettings settings_;
  std::vector<TreeSequence> sequences_;
  std::unordered_set<std::string> counted_;  // the keys of the MBOT rules
  std::vector<int> holes_;                   // those that stay, from left to right
  std::vector<int> undecided_;               // the holes to their right, the leftmost last
};

}  // namespace mosescompat
