#include "decoding/bottom_up/cyk_search.hh"

#include <deque>

#include "decoding/bottom_up/cyk_matcher.hh"

namespace mosescompat {
namespace {

class CykSearch : public BottomUp {
 public:
  explicit CykSearch(Workspace& workspace) : BottomUp(workspace), filler_(workspace, guide_) {
    for (const DecodingPath& path : workspace.model.paths) {
      matchers_.emplace_back(path, workspace, chart_, source_labels_, by_end_);
    }
  }

  void run(const Input& input) override {
    guide_.begin_sentence();
    chart_.clear();
    source_labels_.read(input, workspace_.words);
    by_end_.resize(input.size + 1);
    for (CykMatcher& matcher : matchers_) matcher.begin_sentence(input);

    for (uint32_t begin = input.size; begin-- > 0;) {
      for (CykMatcher& matcher : matchers_) matcher.match_from_word(begin);
      for (Range range{begin, begin + 1}; range.end <= input.size; ++range.end) {
        Matches& matches = by_end_[range.end];
        const bool is_known = range.size() > 1 || matches.has_one_block_rule();
        for (const RuleList& rules : made_rules(input, range, is_known)) {
          matches.add(rules, {}, workspace_.model.search.rule_limit);
        }
        if (matches.empty()) continue;
        fill(range, input);
        climb_unary_chain(range, input);
        for (CykMatcher& matcher : matchers_) matcher.match_from_span(range);
      }
    }
  }

 private:
  void fill(Range range, const Input& input) {
    by_end_[range.end].make_cubes(workspace_.graph.site(range), workspace_.model.search, cubes_);
    filler_.start(cubes_);
    while (filler_.has_room() && filler_.step()) continue;
    by_end_[range.end].clear();
    for (const HypothesisList& items : filler_.finish()) {
      chart_.add(range, items);
      if (range.size() == input.size) add_goals(items);
    }
  }

  void climb_unary_chain(Range range, const Input& input) {
    const std::vector<StringId> chain = source_labels_.chain(range);
    for (size_t height = 2; height <= chain.size(); ++height) {
      for (CykMatcher& matcher : matchers_) matcher.match_unary(range, {chain.data(), height});
      if (!by_end_[range.end].empty()) fill(range, input);
    }
  }

  Chart chart_;
  SourceLabels source_labels_;
  std::vector<Matches> by_end_;  // for the spans that begin where the search now is
  std::deque<CykMatcher> matchers_;
  std::vector<Cube> cubes_;
  CellFiller filler_;
};

}  // namespace

std::unique_ptr<Search> make_cyk_search(Workspace& workspace) {
  return std::make_unique<CykSearch>(workspace);
}

}  // namespace mosescompat
