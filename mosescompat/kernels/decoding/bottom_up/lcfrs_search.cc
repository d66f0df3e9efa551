#include "decoding/bottom_up/lcfrs_search.hh"

#include <unordered_map>

#include "decoding/bottom_up/bottom_up.hh"
#include "decoding/bottom_up/lcfrs_forest.hh"

namespace mosescompat {
namespace {

// Cells with a gap far outnumber the others, and few of them are ever good enough to use. So they
// only get an estimate in their turn, and are filled when a larger cell is about to pop them.
class LcfrsSearch : public BottomUp {
 public:
  explicit LcfrsSearch(Workspace& workspace) : BottomUp(workspace), forest_(workspace.graph.arena) {
    for (const DecodingPath& path : workspace.model.paths) finders_.emplace_back(path, workspace);
  }

  void run(const Input& input) override {
    guide_.begin_sentence();
    patterns_.clear();
    for (PatternFinder& finder : finders_) finder.find(input, patterns_);
    forest_.start(input.size, patterns_);
    for (uint32_t begin = 0; begin < input.size; ++begin) {
      for (Range range{begin, begin + 1}; range.end <= input.size; ++range.end) {
        if (range.size() == 1 || input.is_suggested(range)) add_made_rules(input, range);
      }
    }

    word_scores_.assign(input.size + 1, 0);
    for (uint32_t size = 1; size <= input.size; ++size) {
      std::vector<Item*> continuous, gapped;
      for (Cell* cell : forest_.covering(size)) {
        estimate_items(*cell);
        if (cell->extent.fan_out == 1) fill(*cell, 0);
        for (Item& item : cell->items) {
          if (item.estimate == kImpossible) continue;
          (cell->extent.fan_out == 1 ? continuous : gapped).push_back(&item);
        }
      }
      if (size == 1) sum_word_scores(continuous);
      for (Item* item : continuous) {
        size == input.size ? add_goals(item->hypotheses) : forest_.offer(*item);
      }
      for (Item* item : most_promising(gapped)) forest_.offer(*item);
    }
  }

 private:
  void add_made_rules(const Input& input, Range range) {
    Cell& cell = forest_.cell({{range.begin, range.end, Extent::kFree, Extent::kFree}});
    const bool is_known =
        std::any_of(cell.edges.begin(), cell.edges.end(),
                    [](const Cell::Edge& edge) { return has_one_block_rule(edge.rules); });
    for (const RuleList& rules : made_rules(input, range, is_known)) {
      cell.edges.push_back({rules, {}, 0});
    }
  }

  static float estimate_children(const Cell::Edge& edge) {
    float total = 0;
    for (const Item* child : edge.children) total += child->estimate;
    return total;
  }

  void sum_word_scores(const std::vector<Item*>& single_words) {
    std::vector<float> best(word_scores_.size(), kImpossible);
    for (const Item* item : single_words) {
      float& known = best[item->cell->extent.ends[1]];
      known = std::max(known, item->estimate);
    }
    for (size_t end = 1; end < best.size(); ++end) {
      word_scores_[end] = word_scores_[end - 1] + (best[end] == kImpossible ? 0 : best[end]);
    }
  }

  // Of each category, those that gain the most over translating their words one by one. Items that
  // tie with the last one stay too, since nothing tells them apart.
  std::vector<Item*> most_promising(const std::vector<Item*>& items) const {
    constexpr double kTie = 1e-3;
    const size_t limit = workspace_.model.search.max_gapped_items;
    if (limit == 0 || items.size() <= limit) return items;
    const auto gain = [&](const Item* item) {
      const auto words = [&](size_t end) { return word_scores_[item->cell->extent.ends[end]]; };
      return item->estimate - (words(1) - words(0)) - (words(3) - words(2));
    };
    std::unordered_map<StringId, std::vector<double>> gains;
    for (const Item* item : items) gains[item->category].push_back(gain(item));
    for (auto& [category, best] : gains) {
      const auto last = best.begin() + std::min(limit, best.size()) - 1;
      std::nth_element(best.begin(), last, best.end(), std::greater<>());
      best.resize(last + 1 - best.begin());
    }
    std::vector<Item*> kept;
    std::copy_if(items.begin(), items.end(), std::back_inserter(kept), [&](const Item* item) {
      return gain(item) >= gains[item->category].back() - kTie;
    });
    return kept;
  }

  void keep_best_edges(std::vector<Cell::Edge>& edges) const {
    const SearchSettings& settings = workspace_.model.search;
    std::stable_sort(edges.begin(), edges.end(), [](const Cell::Edge& a, const Cell::Edge& b) {
      return a.estimate > b.estimate;
    });
    if (settings.rule_limit && edges.size() > settings.rule_limit) {
      edges.resize(settings.rule_limit);
    }
    while (!edges.empty() && edges.back().estimate < edges[0].estimate + settings.rule_threshold) {
      edges.pop_back();
    }
  }

  // Finds which categories the cell's edges make, and how good each may be.
  void estimate_items(Cell& cell) {
    items_.clear();
    for (Cell::Edge& edge : cell.edges) {
      const float children = estimate_children(edge);
      edge.estimate = edge.rules[0]->estimate + children;
      for (const Rule* rule : edge.rules) {
        auto item = std::find_if(items_.begin(), items_.end(), [&](const Item& known) {
          return known.category == rule->category;
        });
        if (item == items_.end()) {
          item = items_.insert(item, {&cell, rule->category, kImpossible, {}});
        }
        item->estimate = std::max(item->estimate, rule->estimate + children);
      }
    }
    cell.items = workspace_.graph.arena.copy(items_);
  }

  void fill(Cell& cell, size_t depth) {
    if (depth == fillers_.size()) fillers_.emplace_back(workspace_, guide_);
    CellFiller& filler = fillers_[depth];
    const Site* site = make_site(cell.extent);
    std::deque<Cube> cubes;
    std::vector<const Cell::Edge*> waiting;
    float best_estimate = kImpossible;
    const auto admit = [&](const Cell::Edge& edge) {
      if (const std::optional<Cube> cube = make_cube(edge, site)) {
        filler.add(cubes.emplace_back(*cube));
        best_estimate = std::max(best_estimate, edge.estimate);
      }
    };

    keep_best_edges(cell.edges);
    filler.start({});
    for (const Cell::Edge& edge : cell.edges) {
      const auto is_filled = [](const Item* child) { return child->cell->is_filled; };
      std::all_of(edge.children.begin(), edge.children.end(), is_filled) ? admit(edge)
                                                                         : waiting.push_back(&edge);
    }
    // Estimates lack the context that scores have. The best of each show by how much.
    const bool has_ranks = filler.next_rank() != kImpossible;
    const float bonus = has_ranks ? filler.next_rank() - best_estimate : 0;
    for (auto next = waiting.begin(); filler.has_room();) {
      if (next != waiting.end() && (*next)->estimate + bonus >= filler.next_rank()) {
        for (const Item* child : (*next)->children) {
          if (!child->cell->is_filled) fill(*child->cell, depth + 1);
        }
        admit(**next++);
      } else if (!filler.step()) {
        break;
      }
    }
    store(filler.finish(), cell);
  }

  const Site* make_site(const Extent& extent) {
    Arena& arena = workspace_.graph.arena;
    const Range blocks[] = {{extent.ends[0], extent.ends[1]}, {extent.ends[2], extent.ends[3]}};
    return arena.make(Site{arena.copy(Span<const Range>(blocks, extent.fan_out))});
  }

  std::optional<Cube> make_cube(const Cell::Edge& edge, const Site* site) {
    HypothesisList* lists = workspace_.graph.arena.allocate<HypothesisList>(edge.children.size());
    for (size_t i = 0; i < edge.children.size(); ++i) {
      lists[i] = edge.children[i]->hypotheses;
      if (lists[i].empty()) return std::nullopt;
    }
    return Cube{site, edge.rules, {lists, edge.children.size()}};
  }

  static void store(const std::vector<HypothesisList>& lists, Cell& cell) {
    for (Item& item : cell.items) {
      item.estimate = kImpossible;
      for (const HypothesisList& list : lists) {
        if (list[0]->rule->category != item.category) continue;
        item.hypotheses = list;
        item.estimate = list[0]->score;
      }
    }
    cell.is_filled = true;
    cell.edges = {};
  }

  std::deque<PatternFinder> finders_;
  std::vector<Pattern> patterns_;
  Forest forest_;
  std::vector<Item> items_;
  std::vector<double> word_scores_;  // of all the words before each position, one by one
  std::deque<CellFiller> fillers_;   // one for each cell that is being filled
};

}  // namespace

std::unique_ptr<Search> make_lcfrs_search(Workspace& workspace) {
  return std::make_unique<LcfrsSearch>(workspace);
}

}  // namespace mosescompat
