// Results as plain tuples, which _decoding.pyi describes.
#pragma once

#include <unordered_map>

#include "common/bindings.hh"
#include "decoding/request.hh"

namespace mosescompat {

template <class Items, class Convert>
py::tuple tuple_of(const Items& items, Convert&& convert) {
  py::tuple result(items.size());
  size_t i = 0;
  for (const auto& item : items) result[i++] = convert(item);
  return result;
}

inline py::tuple to_python(const Features& features) {
  return py::make_tuple(tuple_of(features.dense, [](float value) { return py::float_(value); }),
                        tuple_of(features.sparse, [](const auto& named) {
                          return py::make_tuple(to_str(named.first), named.second);
                        }));
}

inline py::str to_python(StringId id, const Words& words) {
  return to_str(id == kNoString ? "" : words.text(id));
}

inline py::tuple to_python(const Side& side, const Words& words) {
  const auto symbol = [&](const Symbol& symbol) {
    if (!symbol.is_word()) {
      return py::tuple(py::make_tuple(symbol.child, py::make_tuple(to_python(symbol.id, words))));
    }
    const auto factor = [&](StringId id) { return to_python(id, words); };
    return py::tuple(py::make_tuple(py::none(), tuple_of(words.factors(symbol.id), factor)));
  };
  const auto label = [&](const Side::Block& block) { return to_python(block.label, words); };
  const auto end = [](const Side::Block& block) { return py::int_(block.end); };
  return py::make_tuple(tuple_of(side.symbols, symbol), tuple_of(side.blocks, label),
                        tuple_of(side.blocks, end));
}

inline py::tuple to_python(Span<const Link> links) {
  return tuple_of(links, [](Link link) { return py::make_tuple(link.source, link.target); });
}

// Whatever the applications of a result share, their tuples share too.
class ResultWriter {
 public:
  ResultWriter(const Result& result, bool with_derivations, const Words& words)
      : result_(result),
        applications_(result.readout.applications()),
        with_derivations_(with_derivations),
        words_(words) {}

  py::tuple write() {
    py::dict ngrams;
    for (const auto& [text, value] : result_.ngrams) ngrams[to_str(text)] = value;
    return py::make_tuple(all(result_.translations), all(result_.candidates), all(result_.samples),
                          with_derivations_ ? all(applications_) : py::tuple(),
                          all(result_.search_graph), all(result_.options),
                          to_str(result_.factored_text), py::bytes(result_.hypergraph), ngrams,
                          result_.expected_length, result_.lm_queries);
  }

 private:
  template <class Item>
  py::tuple all(const std::vector<Item>& items) {
    return tuple_of(items, [&](const Item& item) { return one(item); });
  }

  py::object one(uint32_t number) { return py::int_(number); }

  py::object one(const Rule* rule) {
    py::object& known = shared_[rule];
    if (known) return known;
    const Rule& shown = rule ? *rule : no_rule_;
    return known =
               py::make_tuple(to_python(shown.source, words_), to_python(shown.target, words_),
                              to_python(shown.links), shown.origin == Rule::Origin::kUnknownWord);
  }

  py::object one(const Contribution& own) {
    py::object& known = shared_[&own];
    if (known) return known;
    const Hypothesis& edge = *own.edge;
    const Site site = edge.site ? *edge.site : Site();
    const auto span = [](Range range) { return py::make_tuple(range.begin, range.end); };
    return known = py::make_tuple(one(edge.rule), to_python(own.rule), own.rule_estimate,
                                  tuple_of(site.blocks, span), tuple_of(source_ranges(edge), span),
                                  tuple_of(site.owed, span), edge.block);
  }

  py::object one(const Application& application) {
    return py::make_tuple(one(*application.own), all(application.children), application.vertex,
                          to_python(application.features), application.score);
  }

  py::object one(const Translation& translation) {
    const Application& root = applications_[translation.root];
    return py::make_tuple(to_str(translation.text), root.score, to_python(root.features),
                          with_derivations_ ? derivation(translation.root) : py::none());
  }

  py::object derivation(uint32_t root) {
    std::vector<uint32_t> members, writers, positions;
    list_children_first(root, members);
    result_.readout.for_each_word(root, 0, [&](uint32_t application, uint32_t position) {
      writers.push_back(application);
      positions.push_back(position);
    });
    return py::make_tuple(all(members), all(writers), all(positions));
  }

  void list_children_first(uint32_t root, std::vector<uint32_t>& list) const {
    for (const uint32_t child : applications_[root].children) list_children_first(child, list);
    list.push_back(root);
  }

  const Result& result_;
  const std::vector<Application>& applications_;
  const bool with_derivations_;
  const Words& words_;
  const Rule no_rule_ = {};
  std::unordered_map<const void*, py::object> shared_;
};

}  // namespace mosescompat
