// GHKM rules, minimal and composed (Galley et al. 2006), pruned by scope (Hopkins and Langmead
// 2010). Tree-to-string rules are string-to-tree rules of the swapped pair, swapped back.
#pragma once

#include <string>
#include <vector>

#include "extraction/extractor.hh"
#include "extraction/rule_writer.hh"
#include "extraction/singleton_sieve.hh"
#include "extraction/tree_fragments.hh"

namespace mosescompat {

// As GhkmSettings in training/extraction/settings.py.
struct GhkmSettings {
  int max_nodes, max_size, max_depth, max_scope;
  bool minimal, allow_unary, tree_to_string, unpaired, condition_on_target_label;
  bool sentence_ids, pcfg, tree_fragments, source_labels, flat;
};

class GhkmExtractor : public Extractor {
 public:
  // `sieve` may be null.
  GhkmExtractor(const GhkmSettings& settings, SingletonSieve* sieve)
      : Extractor(true, false),
        settings_(settings),
        sieve_(sieve),
        writer_({settings.unpaired, false}) {}

 private:
  static constexpr size_t kMostNodes = 20'000;  // compose() may recurse once for each
  // A flat node has exponentially many fragments, and scope pruning may discard them all.
  static constexpr size_t kMostFragments = 20'000'000;

  void extract() override {
    if (pair_.alignment.links().empty()) throw BadPair{"alignment", "there is no alignment point"};
    put_tree_on_target_side();
    const size_t tree_size = pair_.target.constituents().size();
    if (tree_size == 0 || tree_size > kMostNodes) {
      throw BadPair{tree_file(),
                    "a tree must have from 1 to " + std::to_string(kMostNodes) + " nodes"};
    }
    writer_.start(pair_);
    fragments_tried_ = left_out_ = 0;
    nodes_ = find_frontier(pair_, unary_ban());
    if (settings_.tree_fragments) fragments_.assign(nodes_, pair_.target);
    for (root_ = 0; root_ < static_cast<int>(nodes_.size()); ++root_) {
      const FrontierNode& root = nodes_[root_];
      if (!root.is_frontier) continue;
      undecided_.assign(root.holes.rbegin(), root.holes.rend());
      holes_.clear();
      compose(root.fragment);
    }
    if (sieve_) sieve_->left_out += left_out_;
  }

  // Moses keeps unary rules and scope in check on the string's side, but the chart parses the
  // source side, which for flat rules is the tree's.
  UnaryBan unary_ban() const {
    if (settings_.allow_unary) return UnaryBan::kNone;
    return settings_.flat ? UnaryBan::kTree : UnaryBan::kString;
  }

  const char* tree_file() const { return settings_.tree_to_string ? "source" : "target"; }

  void put_tree_on_target_side() {
    std::vector<Link> links = pair_.alignment.links();
    if (settings_.tree_to_string) {
      std::swap(pair_.source, pair_.target);
      for (Link& link : links) std::swap(link.source, link.target);
    }
    std::sort(links.begin(), links.end(), [](Link a, Link b) { return a.source < b.source; });
    pair_.alignment.assign(links, pair_.source.size(), pair_.target.size());
  }

  // The leftmost undecided hole either stays, or is filled with its minimal rule.
  void compose(FragmentSize fragment) {
    if (undecided_.empty()) return write_rule();
    const int hole = undecided_.back();
    undecided_.pop_back();

    holes_.push_back(hole);
    compose(fragment);
    holes_.pop_back();

    const FrontierNode& node = nodes_[hole];
    const FragmentSize filled{
        fragment.nodes + node.fragment.nodes - 1, fragment.size + node.fragment.size,
        std::max(fragment.depth, node.level - nodes_[root_].level + node.fragment.depth)};
    if (!settings_.minimal && filled.nodes <= settings_.max_nodes &&
        filled.size <= settings_.max_size && filled.depth <= settings_.max_depth) {
      undecided_.insert(undecided_.end(), node.holes.rbegin(), node.holes.rend());
      compose(filled);
      undecided_.resize(undecided_.size() - node.holes.size());
    }
    undecided_.push_back(hole);
  }

  void write_rule() {
    if (++fragments_tried_ > kMostFragments) {
      throw BadPair{tree_file(), "the tree has over 20 million fragments; set a lower --MaxNodes"};
    }
    const FrontierNode& root = nodes_[root_];
    const bool copies_label = settings_.flat || settings_.condition_on_target_label;
    rule_.reset({root.source, copies_label ? root.label : kDefaultLabel}, {root.words, root.label});
    for (const int hole : holes_) {
      const FrontierNode& node = nodes_[hole];
      rule_.add_child({node.source, settings_.flat ? node.label : kDefaultLabel},
                      {node.words, node.label});
    }
    if (scope(settings_.flat ? rule_.target : rule_.source) > settings_.max_scope) return;

    if (sieve_ && !passes_sieve()) return;

    RuleText text = writer_.spell(rule_);
    if (settings_.tree_to_string) std::swap(text.direct, text.inverse);
    inverse_ << text.inverse << " ||| 1\n";
    direct_ << text.direct;
    if (settings_.sentence_ids) direct_ << " ||| " << pair_.id;
    direct_ << " ||| 1 |||";
    if (settings_.pcfg) write_pcfg();
    if (settings_.source_labels) write_source_labels();
    if (settings_.tree_fragments) {
      fragments_.write(direct_ << " {{Tree ", root_, holes_);
      direct_ << "}}";
    }
    direct_ << '\n';
  }

  bool passes_sieve() {
    if (holes_.empty()) return !sieve_->surveying;
    const uint64_t source = SingletonSieve::hash(rule_.source, pair_.source);
    const uint64_t target = SingletonSieve::hash(rule_.target, pair_.target);
    if (sieve_->surveying) {
      sieve_->survey(source, target);
      return false;
    }
    const bool matters = sieve_->recurs(source) || sieve_->recurs(target);
    left_out_ += !matters;
    return matters;
  }

  // How many edges of non-terminals no word pins down.
  static int scope(const Rule::Side& side) {
    const Interval whole = side.blocks[0].words;
    int scope = 0, edge = whole.begin;
    for (const Rule::Slot& slot : side.slots) {
      scope += slot.words.begin == edge;
      edge = slot.words.end;
    }
    return scope + (edge == whole.end);
  }

  void write_pcfg() {
    float score = static_cast<float>(nodes_[root_].pcfg);
    for (const int hole : holes_) score -= static_cast<float>(nodes_[hole].pcfg);
    append_number(number_.erase(), std::exp(score));
    direct_ << ' ' << number_ << " |||";
  }

  // The highest source label on each word and non-terminal, and then on the whole rule.
  void write_source_labels() {
    const auto write_label = [&](Interval words, std::string_view otherwise) {
      const auto constituents = pair_.source.constituents_on(words);
      direct_ << ' ' << (constituents.empty() ? otherwise : constituents.back().label);
    };
    direct_ << " {{SourceLabels";
    for_each_piece(
        rule_.source, rule_.source.blocks[0],
        [&](Interval words) {
          for (int i = words.begin; i < words.end; ++i) write_label({i, i + 1}, "XRHS");
        },
        [&](const Rule::Slot& slot) { write_label(slot.words, "XRHS"); });
    write_label(nodes_[root_].source, "XLHS");
    direct_ << "}}";
  }

  GhkmSettings settings_;
  SingletonSieve* sieve_;
  RuleWriter writer_;
  TreeFragments fragments_;
  Rule rule_;
  std::string number_;
  size_t fragments_tried_ = 0, left_out_ = 0;
  std::vector<FrontierNode> nodes_;
  int root_ = 0;                // of the rules being composed
  std::vector<int> holes_;      // those that stay, from left to right
  std::vector<int> undecided_;  // the holes to their right, the leftmost last
};

}  // namespace mosescompat
