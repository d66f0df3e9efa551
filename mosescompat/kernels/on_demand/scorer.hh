// From the counts of a pattern's rules to their scores, as `score` and `consolidate` get there.
#pragma once

#include <numeric>
#include <vector>

#include "formats/table_line.hh"
#include "on_demand/tally.hh"
#include "scoring/estimates.hh"

namespace mosescompat::on_demand {

// One for each thread.
class Scorer {
 public:
  explicit Scorer(const Recipe& recipe) : recipe_(recipe) {}

  RuleSet score(const Tally& tally) {
    sum_variants(tally);
    RuleSet set;
    for (size_t id = 0; id < tally.rules.size(); ++id) {
      const Shape shape = tally.rules[id].shape;
      const auto is_own = [&](const RuleSet::Group& group) {
        return group.shape.bits == shape.bits;
      };
      auto group = std::find_if(set.groups.begin(), set.groups.end(), is_own);
      if (group == set.groups.end()) group = set.groups.insert(group, {shape, 0, 0});
      group->total += sums_[id].count;
    }
    draft_.entries.clear(), draft_.targets.clear(), draft_.links.clear(),
        draft_.orientations.clear();
    for (RuleSet::Group& group : set.groups) {
      for (size_t id = 0; id < tally.rules.size(); ++id) {
        const CountedRule& rule = tally.rules[id];
        if (rule.shape.bits == group.shape.bits) add(rule, sums_[id], group.total, tally.scale);
      }
      group.end = draft_.entries.size();
    }
    draft_.groups = set.groups;
    return draft_;  // a copy has no spare room
  }

 private:
  struct Sum {
    double count = 0;
    const Variant *direct = nullptr, *inverse = nullptr;  // the most frequent, for either half
  };

  void sum_variants(const Tally& tally) {
    sums_.assign(tally.rules.size(), {});
    for (const Variant& variant : tally.variants) {
      Sum& sum = sums_[variant.rule];
      sum.count += variant.count;
      if (!sum.direct || beats(variant, *sum.direct, false)) sum.direct = &variant;
      if (!sum.inverse || beats(variant, *sum.inverse, true)) sum.inverse = &variant;
    }
  }

  bool beats(const Variant& own, const Variant& other, bool inverse) {
    if (float(own.count) != float(other.count)) return own.count > other.count;
    const auto copy = [&](const Variant& variant, scoring::Alignment& links) {
      links.assign(variant.links.begin(), variant.links.end());
      if (!inverse) return;
      for (Link& link : links) std::swap(link.source, link.target);
      scoring::sort_by_target(links);
    };
    copy(own, links_);
    copy(other, other_links_);
    return scoring::alignment_less(other_links_, links_);
  }

  void add(const CountedRule& rule, const Sum& sum, float source_total, double scale) {
    const float count = sum.count;
    const bool has_slot = rule.shape.count(Shape::kSlot) > 0;
    if (count == 0 || (rule.has_gap && scoring::is_below(count, recipe_.min_count_gapped)) ||
        (has_slot && scoring::is_below(count, recipe_.min_count_hierarchical))) {
      return;
    }
    const float adjusted = scoring::good_turing_count(count, recipe_.good_turing);
    if (adjusted / source_total < recipe_.min_direct_probability) return;

    // The rule is taken to have the same part of its target's count as of its target's places.
    const double ratio = rule.target_places / (rule.places * scale);
    const float target_total = count * (rule.is_chance ? 1 + ratio : std::max(1.0, ratio));

    draft_.targets.insert(draft_.targets.end(), rule.target.begin(), rule.target.end());
    links_.assign(sum.direct->links.begin(), sum.direct->links.end());
    scoring::sort_links(links_, [](Link link) { return link.source << 16 | link.target; });
    draft_.links.insert(draft_.links.end(), links_.begin(), links_.end());
    draft_.entries.push_back(
        {{floored_log(adjusted / target_total), floored_log(sum.inverse->inverse_weight),
          floored_log(adjusted / source_total), floored_log(sum.direct->direct_weight)},
         count,
         target_total,
         uint32_t(draft_.targets.size()),
         uint32_t(draft_.links.size())});
    if (recipe_.reordering) draft_.orientations.push_back(rule.orientations);
  }

  const Recipe& recipe_;
  std::vector<Sum> sums_;  // by rule
  RuleSet draft_;
  scoring::Alignment links_, other_links_;
};

// The probabilities of wbe-msd-bidirectional-fe, each after a space.
inline void append_orientations(TextBuffer& out, const OrientationCounts& counts,
                                double smoothing) {
  for (const auto& classes : counts) {
    const double sum = std::accumulate(classes.begin(), classes.end(), smoothing * classes.size());
    for (const uint32_t count : classes) out << ' ' << (count + smoothing) / sum;
  }
}

}  // namespace mosescompat::on_demand
