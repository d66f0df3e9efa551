#include "decoding/left_to_right/mixer.hh"

#include <algorithm>
#include <cmath>

#include "decoding/made_rules.hh"

namespace mosescompat {
namespace {

// The scores of a count table, and the four that are made from them.
enum Count { kPairCount, kTargetCount, kSourceCount };
enum Score { kSourceGivenTarget, kSourceLexical, kTargetGivenSource, kTargetLexical };

float log_score(double probability) {
  return probability > 0 ? std::max(std::log(static_cast<float>(probability)), kLowestScore)
                         : kLowestScore;
}

// 0 where a member lacks the pair.
float unlogged(const Value* scores, size_t which) {
  return scores ? std::exp(scores[which].value) : 0;
}

}  // namespace

Mixer::Mixer(const TableUse& use, Workspace& workspace)
    : use_(use), mixture_(*use.mixture), workspace_(workspace), weights_(mixture_.weights) {
  const auto& replaced = workspace.replacements.mixture_weights;
  if (const auto own = replaced.find(use.name); own != replaced.end()) {
    if (own->second.size() != weights_.size()) throw BadInput(use.name + " needs other weights");
    weights_ = own->second;
  }
  for (const TableUse& table : mixture_.target_tables) {
    target_tables_.emplace_back(table, workspace);
  }
}

std::vector<Rule> Mixer::mix(const MemberRules& member_rules) {
  gather(member_rules);
  for (Candidate& candidate : candidates_) {
    switch (mixture_.kind) {
      case Mixture::Kind::kGroup:
        score_side_by_side(candidate);
        break;
      case Mixture::Kind::kInterpolation:
        score_by_interpolation(candidate);
        break;
      default:
        score_from_counts(candidate);
    }
    Value* values = scratch_.allocate<Value>(use_.size);
    for (uint32_t i = 0; i < use_.size; ++i) values[i] = {use_.first_index + i, scores_[i]};
    candidate.rule.values = {values, use_.size};
  }
  return best_candidates();
}

void Mixer::gather(const MemberRules& member_rules) {
  scratch_.reset();
  candidates_.clear();
  targets_.clear();
  source_counts_.assign(member_count(), 0);
  const std::vector<const Value*> nowhere(member_count());
  for (size_t member = 0; member < member_count(); ++member) {
    for (const Rule& rule : member_rules(member)) {
      const size_t which = identify(rule.target) - 1;
      if (which >= candidates_.size()) {
        if (mixture_.restricts && member > 0) continue;
        candidates_.push_back({rule, scratch_.copy(nowhere)});
      }
      candidates_[which].by_member[member] = rule.values.data();
      if (!target_tables_.empty()) {
        source_counts_[member] = unlogged(rule.values.data(), kSourceCount);
      }
    }
  }
}

uint32_t Mixer::identify(Side target) {
  key_.assign(1, target.blocks.size());
  for (const Side::Block& block : target.blocks) key_.push_back(block.end);
  for (const Symbol& word : target.symbols) {
    key_.push_back(workspace_.words.project(word.id, use_.output_factors));
  }
  return targets_.intern(key_);
}

std::vector<Rule> Mixer::best_candidates() {
  if (use_.limit && candidates_.size() > use_.limit) {
    for (Candidate& candidate : candidates_) {
      rank_scratch_.reset();
      candidate.rule.estimate = workspace_.features.rank(candidate.rule, rank_scratch_);
    }
    std::stable_sort(candidates_.begin(), candidates_.end(), [](const auto& a, const auto& b) {
      return a.rule.estimate > b.rule.estimate;
    });
    candidates_.resize(use_.limit);
  }
  std::vector<Rule> rules;
  for (const Candidate& kept : candidates_) rules.push_back(kept.rule);
  return rules;
}

void Mixer::score_side_by_side(const Candidate& candidate) {
  scores_ = mixture_.default_scores;
  float* next = scores_.data();
  for (size_t member = 0; member < member_count(); ++member) {
    const Value* own = candidate.by_member[member];
    for (size_t i = 0; own && i < mixture_.members[member].size; ++i) next[i] = own[i].value;
    next += mixture_.members[member].size;
  }
  const auto count_in_each_member = [&](float count) {
    for (const Value* own : candidate.by_member) {
      if (own) *next = count;
      ++next;
    }
  };
  if (mixture_.counts_phrases) count_in_each_member(1);
  if (mixture_.counts_words) count_in_each_member(candidate.rule.target.symbols.size());
  if (mixture_.marks_subsets) {
    size_t subset = 0;
    for (size_t member = 0; member < member_count(); ++member) {
      if (candidate.by_member[member]) subset |= size_t{1} << member;
    }
    next[subset - 1] = 1;
  }
  if (mixture_.averages) fill_with_averages(candidate);
}

void Mixer::fill_with_averages(const Candidate& candidate) {
  const size_t size = mixture_.members[0].size;
  for (size_t score = 0; score < size; ++score) {
    float sum = 0, count = 0;
    for (const Value* own : candidate.by_member) {
      if (own) sum += own[score].value, ++count;
    }
    for (size_t member = 0; member < member_count(); ++member) {
      if (!candidate.by_member[member]) scores_[member * size + score] = sum / count;
    }
  }
}

void Mixer::score_by_interpolation(const Candidate& candidate) {
  scores_.clear();
  for (size_t score = 0; score < use_.size; ++score) {
    double sum = 0;
    for (size_t member = 0; member < member_count(); ++member) {
      sum += weights_of(score)[member] * unlogged(candidate.by_member[member], score);
    }
    scores_.push_back(log_score(sum));
  }
}

// Either the members' relative frequencies are weighted, or their counts (Sennrich 2012).
template <class CountsOf>
double Mixer::probability(const float* weights, CountsOf&& counts_of) const {
  double interpolated = 0, pair = 0, given = 0;
  for (size_t member = 0; member < member_count(); ++member) {
    const Counts counts = counts_of(member);
    if (counts.given != 0) interpolated += weights[member] * (counts.pair / counts.given);
    pair += weights[member] * counts.pair;
    given += weights[member] * counts.given;
  }
  if (mixture_.kind == Mixture::Kind::kInterpolatedCounts) return interpolated;
  return given != 0 ? pair / given : 0;
}

void Mixer::score_from_counts(const Candidate& candidate) {
  const Rule& rule = candidate.rule;
  if (rule.links.empty()) {
    throw BadInput(use_.name + " needs word alignments in its components, for lexical weights");
  }
  const auto of_target = [&](size_t member) {
    const Value* own = candidate.by_member[member];
    return Counts{unlogged(own, kPairCount),
                  own ? unlogged(own, kTargetCount) : target_count(member, rule.target)};
  };
  const auto of_source = [&](size_t member) {
    return Counts{unlogged(candidate.by_member[member], kPairCount), source_counts_[member]};
  };
  scores_ = {log_score(probability(weights_of(kSourceGivenTarget), of_target)),
             log_score(lexical_weight(rule, false, weights_of(kSourceLexical))),
             log_score(probability(weights_of(kTargetGivenSource), of_source)),
             log_score(lexical_weight(rule, true, weights_of(kTargetLexical)))};
}

float Mixer::target_count(size_t member, Side target) {
  const std::vector<TableRule>& entries = target_tables_[member].phrase_entries(target);
  return entries.empty() ? 0 : std::exp(entries[0].scores[0]);
}

// Each word of one side is explained by those that it is linked to, or else by NULL.
double Mixer::lexical_weight(const Rule& rule, bool of_target, const float* weights) {
  const Mixture::Lexicons& lexicons =
      of_target ? mixture_.target_given_source : mixture_.source_given_target;
  const auto spell = [&](bool in_target, size_t position, std::string& text) {
    text.clear();
    workspace_.words.spell((in_target ? rule.target : rule.source).symbols[position].id,
                           in_target ? use_.output_factors : use_.input_factors, text);
  };
  const auto word_given = [&](std::string_view given) {
    return probability(weights, [&](size_t i) { return lexicons[i]->find(word_, given); });
  };
  double product = 1;
  for (size_t at = 0; at < (of_target ? rule.target : rule.source).symbols.size(); ++at) {
    spell(of_target, at, word_);
    double sum = 0, count = 0;
    for (const Link& link : rule.links) {
      if ((of_target ? link.target : link.source) != at) continue;
      spell(!of_target, of_target ? link.source : link.target, given_);
      sum += word_given(given_);
      ++count;
    }
    product *= count ? sum / count : word_given("NULL");
  }
  return product;
}

}  // namespace mosescompat
