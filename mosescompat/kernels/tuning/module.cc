// Bindings of mosescompat.kernels._tuning; _tuning.pyi describes them.
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include "common/bindings.hh"
#include "tuning/envelope.hh"
#include "tuning/graph_search.hh"
#include "tuning/list_search.hh"
#include "tuning/matching.hh"
#include "tuning/max_match.hh"
#include "tuning/mira.hh"
#include "tuning/random.hh"
#include "tuning/row_parser.hh"
#include "tuning/row_printer.hh"
#include "tuning/ter.hh"

namespace mosescompat::tuning {
namespace {

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

template <class T>
Array<T> to_array(const std::vector<T>& values) {
  return Array<T>(values.size(), values.data());
}

// An array of make(0), make(1) and so on.
template <class T, class Make>
Array<T> tabulate(size_t size, Make&& make) {
  Array<T> array(size);
  T* values = array.mutable_data();
  without_gil([&] {
    for (size_t i = 0; i < size; ++i) values[i] = make(i);
  });
  return array;
}

template <class T>
Span<const T> view(const Array<T>& array) {
  return {array.data(), static_cast<size_t>(array.size())};
}

py::list to_list(const Vocabulary& texts) {
  py::list list;
  for (uint32_t id = 0; id < texts.size(); ++id) list.append(to_str(texts[id]));
  return list;
}

template <class Search, class Translations>
Mira make_mira(const Translations& translations, Objective objective,
               const std::vector<double>& length_factors, std::vector<double> weights,
               MiraSettings settings) {
  return {std::make_unique<Search>(translations),
          {std::move(objective), length_factors},
          std::move(weights),
          settings};
}

struct OwnedLists : Lists {
  py::tuple arrays;
};

void bind_text(py::module_& module) {
  py::class_<RowParser>(module, "RowParser")
      .def(py::init())
      .def(
          "read_nbest",
          [](RowParser& parser, std::string_view chunk, size_t sentences, bool features) {
            std::vector<int64_t> ids;
            std::vector<std::string_view> texts;
            without_gil([&] { parser.read_nbest(chunk, sentences, features, ids, texts); });
            py::list strings;
            for (const auto text : texts) strings.append(to_str(text));
            return py::make_tuple(ids, strings);
          },
          py::arg(), py::arg(), py::arg("features") = true)
      .def(
          "read_blocks",
          [](RowParser& parser, std::string_view chunk) {
            py::list markers;
            for (auto [line, rows, text] : without_gil([&] { return parser.read_blocks(chunk); })) {
              markers.append(py::make_tuple(line, rows, to_str(text)));
            }
            return markers;
          })
      .def("result", [](const RowParser& parser) {
        return py::make_tuple(to_array(parser.dense), to_array(parser.sparse_starts),
                              to_array(parser.sparse_ids), to_array(parser.sparse_values),
                              to_list(parser.sparse_names));
      });
  module.def("format_rows", [](Array<float> rows) {
    const auto format = [&] { return format_rows(rows.data(), rows.shape(0), rows.shape(1)); };
    return py::bytes(without_gil(format).view());
  });
  module.def("format_numbered_rows", [](Array<float> rows, double least) {
    const auto format = [&] {
      return format_numbered_rows(rows.data(), rows.shape(0), rows.shape(1), least);
    };
    return to_str(without_gil(format).view());
  });
  module.def("ngram_counts", [](std::string_view references, std::string_view texts, size_t order) {
    std::vector<float> counts;
    without_gil([&] {
      ReferenceNgrams ngrams(references, order);
      for_each_line(texts, [&](std::string_view line) { ngrams.count(line, counts); });
    });
    return to_array(counts);
  });
  module.def("edit_distances", [](std::string_view reference, std::string_view texts, bool jumps) {
    return to_array(without_gil([&] { return edit_distances(reference, texts, jumps); }));
  });
  module.def("ter_edits", [](std::string_view reference, std::string_view texts) {
    std::vector<int64_t> edits;
    without_gil([&] {
      ShiftSearch search(reference);
      for_each_line(texts, [&](std::string_view line) { edits.push_back(search.edits(line)); });
    });
    return to_array(edits);
  });
  module.def("max_match", [](std::string_view source, std::vector<std::vector<GoldEdit>> annotators,
                             std::string_view texts, std::string_view separator,
                             size_t most_unchanged, float beta) {
    std::vector<float> rows;
    without_gil([&] {
      MaxMatch match(source, std::move(annotators), separator, most_unchanged, beta);
      for_each_line(texts, [&](std::string_view line) {
        for (const float count : match.statistics(line)) rows.push_back(count);
      });
    });
    return to_array(rows);
  });
}

void bind_objective(py::module_& module) {
  py::enum_<Formula>(module, "Formula")
      .value("BLEU", Formula::kBleu)
      .value("ERROR_RATE", Formula::kErrorRate)
      .value("PER", Formula::kPer)
      .value("CHRF", Formula::kChrF)
      .value("F_SCORE", Formula::kFScore);
  py::class_<Term>(module, "Term").def(py::init<Formula, size_t, double, double>());
  py::class_<Objective>(module, "Objective")
      .def(py::init<std::vector<Term>>())
      .def("scores", [](const Objective& objective, Array<double> totals) {
        return tabulate<double>(totals.shape(0),
                                [&](size_t i) { return objective(totals.data(i)); });
      });
}

void bind_graphs(py::module_& module) {
  py::class_<GraphParser>(module, "GraphParser")
      .def(py::init())
      .def("read", &GraphParser::read, WithoutGil())
      .def("is_whole", &GraphParser::is_whole)
      .def("has_translation", &GraphParser::has_translation)
      .def("feature_names", [](const GraphParser& parsed) { return to_list(parsed.feature_names); })
      .def("best", [](const GraphParser& parsed, const std::vector<double>& weights) {
        const Graph& graph = parsed.graph;
        py::list words;
        std::vector<double> totals(parsed.feature_names.size());
        const auto add_edge = [&](uint32_t edge) {
          for (const auto& [feature, value] : graph.values(edge)) totals[feature] += value;
        };
        graph.walk(graph.best(graph.edge_scores(weights.data())), add_edge,
                   [&](uint32_t word) { words.append(to_str(parsed.words[word])); });
        return py::make_tuple(words, totals);
      });
  py::class_<TuningGraph, std::shared_ptr<TuningGraph>>(module, "TuningGraph")
      .def(py::init([](const GraphParser& parsed, Array<int64_t> features, Array<double> weights,
                       size_t edges, std::string_view references, float reference_length) {
        return without_gil([&] {
          return std::make_shared<TuningGraph>(parsed, view(features), weights.data(), edges,
                                               references, reference_length);
        });
      }));
  py::class_<Graphs>(module, "Graphs")
      .def(py::init<std::vector<std::shared_ptr<TuningGraph>>>())
      .def("totals_of_best", [](const Graphs& graphs, Array<double> weights) {
        return to_array(without_gil([&] { return graphs.totals_of_best(weights.data()); }));
      });
}

void bind_optimisation(py::module_& module) {
  py::class_<OwnedLists>(module, "Lists")
      .def(py::init([](Array<int64_t> starts, Array<float> dense, Array<float> statistics,
                       Array<int64_t> sparse_starts, Array<int64_t> ids, Array<float> values) {
        return OwnedLists{
            {view(starts), size_t(dense.shape(1)), size_t(statistics.shape(1)), dense.data(),
             statistics.data(), sparse_starts.data(), ids.data(), values.data()},
            py::make_tuple(starts, dense, statistics, sparse_starts, ids, values)};
      }))
      .def(
          "kinds",
          [](const OwnedLists& lists, bool dense, bool sparse, bool statistics) {
            return to_array(without_gil([&] { return lists.kinds(dense, sparse, statistics); }));
          },
          py::arg("dense"), py::arg("sparse"), py::arg("statistics"))
      .def("model_scores",
           [](const OwnedLists& lists, Array<double> weights) {
             Array<double> scores(lists.rows());
             double* out = scores.mutable_data();
             without_gil([&] { lists.model_scores(0, lists.rows(), weights.data(), out); });
             return scores;
           })
      .def("totals_of_best",
           [](const OwnedLists& lists, Array<double> scores) {
             return to_array(without_gil([&] { return lists.totals_of_best(scores.data()); }));
           })
      .def("sweep", [](const OwnedLists& lists, const Objective& objective,
                       Array<double> intercepts, Array<double> slopes) {
        std::vector<double> steps, scores;
        without_gil([&] {
          Envelope(lists, intercepts.data(), slopes.data()).sweep(objective, steps, scores);
        });
        return py::make_tuple(to_array(steps), to_array(scores));
      });
  py::class_<MiraSettings>(module, "MiraSettings").def(py::init<double, double, bool, bool>());
  py::class_<Mira>(module, "Mira")
      .def(py::init(&make_mira<ListSearch, OwnedLists>), py::keep_alive<1, 2>())
      .def(py::init(&make_mira<GraphSearch, Graphs>), py::keep_alive<1, 2>())
      .def("learn",
           [](Mira& mira, Array<int64_t> order) {
             return without_gil([&] { return mira.learn(view(order)); });
           })
      .def("weights", [](const Mira& mira) { return to_array(mira.weights()); })
      .def("average", [](const Mira& mira) { return to_array(mira.average()); });
  py::class_<Random>(module, "Random")
      .def(py::init<uint32_t>())
      .def("draw",
           [](Random& random, size_t count) {
             return tabulate<int64_t>(count, [&](size_t) { return random.next(); });
           })
      .def("below",
           [](Random& random, uint32_t limit, size_t count) {
             if (limit == 0) throw py::value_error("no number is below 0");
             return tabulate<int64_t>(count, [&](size_t) { return random.next() % limit; });
           })
      .def("shuffle", [](Random& random, Array<int64_t> items) {
        random.shuffle({items.mutable_data(), static_cast<size_t>(items.size())});
      });
}

}  // namespace

PYBIND11_MODULE(_tuning, module) {
  translate_errors();
  bind_text(module);
  bind_objective(module);
  bind_graphs(module);
  bind_optimisation(module);
}

}  // namespace mosescompat::tuning
