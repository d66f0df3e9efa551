// Makes the rules of a Mixture from those of its members. This is a worker's job and not a
// table's, since the weights decide which of a member's rules are within its limit.
#pragma once

#include <deque>
#include <functional>
#include <string>
#include <vector>

#include "decoding/mixture.hh"
#include "decoding/table_reader.hh"

namespace mosescompat {

class Mixer {
 public:
  // Gives one member's rules.
  using MemberRules = std::function<std::vector<Rule>(size_t member)>;

  Mixer(const TableUse& use, Workspace& workspace);

  // One rule for each target of the members, within the limit and not yet scored. They are
  // valid until the next call, and as long as the members' are.
  std::vector<Rule> mix(const MemberRules& member_rules);

 private:
  struct Candidate {
    Rule rule;                     // of the first member that has the target
    Span<const Value*> by_member;  // its scores there; null if it is not there
  };
  using Counts = LexicalCounts::Counts;

  void gather(const MemberRules& member_rules);
  uint32_t identify(Side target);
  std::vector<Rule> best_candidates();

  // Each of these sets scores_.
  void score_side_by_side(const Candidate& candidate);
  void score_by_interpolation(const Candidate& candidate);
  void score_from_counts(const Candidate& candidate);

  void fill_with_averages(const Candidate& candidate);
  float target_count(size_t member, Side target);
  double lexical_weight(const Rule& rule, bool of_target, const float* weights);
  template <class CountsOf>
  double probability(const float* weights, CountsOf&& counts_of) const;

  size_t member_count() const { return mixture_.members.size(); }
  const float* weights_of(size_t score) const { return &weights_[score * member_count()]; }

  const TableUse& use_;
  const Mixture& mixture_;
  Workspace& workspace_;
  std::vector<float> weights_;
  std::deque<TableReader> target_tables_;

  Arena scratch_, rank_scratch_;
  std::vector<Candidate> candidates_;
  Sequences targets_;  // numbers the candidates from 1
  std::vector<uint32_t> key_;
  std::vector<float> source_counts_, scores_;
  std::string word_, given_;
};

}  // namespace mosescompat
