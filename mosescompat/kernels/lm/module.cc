#include <pybind11/stl.h>

#include "common/bindings.hh"
#include "lm/arpa_printer.hh"
#include "lm/count_adjuster.hh"
#include "lm/interpolator.hh"
#include "lm/ngram_counter.hh"
#include "lm/probing_builder.hh"
#include "lm/probing_model.hh"
#include "lm/record_sorter.hh"
#include "lm/sentence_scores.hh"
#include "lm/trie_model.hh"

namespace mosescompat::lm {
namespace {

template <class T>
py::bytes raw_bytes(const std::vector<T>& items) {
  return py::bytes(reinterpret_cast<const char*>(items.data()), items.size() * sizeof(T));
}

std::shared_ptr<StoredModel> open_probing(std::string name, py::list parts, size_t weight_bytes) {
  HeldBuffers buffers;
  std::vector<Span<const char>> spans;
  for (py::handle part : parts) spans.push_back(buffers.hold(part));
  return std::make_shared<ProbingModel>(Source{name, buffers.owner()}, spans, weight_bytes);
}

// `levels` are LevelLayouts, whose slices refer to `body`.
std::shared_ptr<StoredModel> open_trie(std::string name, py::buffer body, py::buffer word_keys,
                                       py::buffer unigrams, py::list levels) {
  HeldBuffers buffers;
  std::vector<TrieLevel> views;
  for (py::handle level : levels) {
    const auto bits = [&](const char* field) { return level.attr(field).cast<int>(); };
    const auto part = [&](const char* field) -> py::object {
      const py::object slice = level.attr(field);
      return slice.is_none() ? slice : body[slice];
    };
    views.push_back({buffers.hold(part("records")).data(), level.attr("count").cast<uint64_t>(),
                     bits("word_bits"), bits("prob_bits"), bits("backoff_bits"),
                     bits("pointer_bits"), buffers.hold(part("prob_centres")).data(),
                     buffers.hold(part("backoff_centres")).data(),
                     buffers.hold<uint64_t>(part("pointer_steps"))});
  }
  return std::make_shared<TrieModel>(Source{name, buffers.owner()},
                                     buffers.hold<uint64_t>(word_keys),
                                     buffers.hold<TrieModel::Unigram>(unigrams).data(), views);
}

py::tuple match(const NgramModel& model, const std::vector<std::string>& words) {
  if (words.empty()) throw py::value_error("no words to match");
  std::vector<WordId> reversed;
  for (auto word = words.rbegin(); word != words.rend(); ++word) {
    reversed.push_back(model.find_word(*word));
  }
  std::vector<float> backoffs(model.order());
  const int count = std::min<size_t>(words.size(), model.order());
  const NgramModel::Match found = model.match(reversed.data(), count, backoffs.data());
  backoffs.resize(found.kept);
  return py::make_tuple(found.log10_prob, found.length, backoffs, found.extends_left);
}

void bind_models(py::module_& module) {
  module.attr("MAX_ORDER") = NgramModel::kMaxOrder;
  py::class_<NgramModel, std::shared_ptr<NgramModel>>(module, "NgramModel")
      .def_property_readonly("order", &NgramModel::order)
      .def("find_word", &NgramModel::find_word)
      .def("match", &match)
      .def("score_words", [](const NgramModel& self, std::string_view words, bool start) {
        return raw_bytes(without_gil([&] { return score_words(self, words, start); }));
      });
  py::class_<StoredModel, NgramModel, std::shared_ptr<StoredModel>>(module, "StoredModel")
      .def("verify", &StoredModel::verify, WithoutGil());
  module.def("open_probing", &open_probing);
  module.def("open_trie", &open_trie);
  module.def("bucket_count", &bucket_count);
}

void bind_building(py::module_& module) {
  py::class_<Pages>(module, "Pages", py::buffer_protocol()).def_buffer([](Pages& pages) {
    return py::buffer_info(reinterpret_cast<uint8_t*>(pages.data()), pages.size(), true);
  });
  py::class_<NgramBatch>(module, "NgramBatch")
      .def("__len__", [](const NgramBatch& batch) { return batch.weights.size(); })
      .def_readonly("order", &NgramBatch::order)
      .def("reversed_words", [](const NgramBatch& batch) { return raw_bytes(batch.reversed); })
      .def("weights", [](const NgramBatch& batch) { return raw_bytes(batch.weights); })
      .def_readonly("first_positive", &NgramBatch::first_positive)
      .def_readonly("first_spare_backoff", &NgramBatch::first_spare_backoff);
  py::class_<ProbingBuilder>(module, "ProbingBuilder")
      .def(py::init<const std::vector<uint64_t>&, float, float, bool>())
      .def("add_words", &ProbingBuilder::add_words, WithoutGil())
      .def("parse", &ProbingBuilder::parse, WithoutGil())
      .def("insert", &ProbingBuilder::insert, WithoutGil())
      .def("has_unknown", &ProbingBuilder::has_unknown)
      .def("words", &ProbingBuilder::words)
      .def("spellings", [](const ProbingBuilder& self) { return py::bytes(self.spellings()); })
      .def("parts", &ProbingBuilder::parts)
      .def("capacities", &ProbingBuilder::capacities)
      .def("take_links", &ProbingBuilder::take_links, WithoutGil());
}

// Calls work(cells) without the GIL.
template <class Work>
auto on_cells(const py::buffer& records, Work&& work) {
  HeldBuffers buffers;
  const Span<const Cell> cells = buffers.hold<Cell>(records);
  return without_gil([&] { return work(cells); });
}

Cells sort_records(py::list pieces, size_t key_cells, size_t width) {
  HeldBuffers buffers;
  std::vector<Span<const Cell>> spans;
  for (py::handle piece : pieces) spans.push_back(buffers.hold<Cell>(piece));
  return without_gil([&] { return RecordSorter(key_cells, width).sort(spans); });
}

void bind_estimation(py::module_& module) {
  py::class_<Cells>(module, "Cells", py::buffer_protocol(), py::module_local())
      .def_buffer([](Cells& cells) { return py::buffer_info(cells.data(), cells.size(), true); });
  module.def("sort_records", &sort_records);
  module.def("shortest_digits", [](float value) {
    std::string digits;
    append_shortest(digits, value);
    return digits;
  });
  py::class_<NgramCounter>(module, "NgramCounter")
      .def(py::init<size_t, bool>())
      .def("count", &NgramCounter::count, WithoutGil())
      .def("tokens", &NgramCounter::tokens)
      .def("skipped", &NgramCounter::skipped)
      .def("words", [](const NgramCounter& self) { return self.vocabulary().size(); })
      .def("word",
           [](const NgramCounter& self, Cell id) { return py::bytes(self.vocabulary()[id]); })
      .def("print", [](const NgramCounter& self, py::buffer records, size_t n, bool with_backoff) {
        return py::bytes(on_cells(records, [&](auto cells) {
          return print_ngrams(self.vocabulary(), cells, n, with_backoff);
        }));
      });
  py::class_<OrderStatistics>(module, "OrderStatistics")
      .def_readonly("kept", &OrderStatistics::kept)
      .def_readonly("with_count", &OrderStatistics::with_count);
  py::class_<CountAdjuster>(module, "CountAdjuster")
      .def(py::init<std::vector<uint64_t>, std::vector<bool>>())
      .def("adjust",
           [](CountAdjuster& self, py::buffer records) {
             return on_cells(records, [&](auto cells) { return self.adjust(cells); });
           })
      .def("finish", &CountAdjuster::finish)
      .def("statistics", &CountAdjuster::statistics);
  py::class_<Interpolator>(module, "Interpolator")
      .def(py::init<std::vector<Interpolator::Discounts>, size_t, uint64_t>())
      .def("interpolate",
           [](Interpolator& self, py::buffer records) {
             return on_cells(records, [&](auto cells) { return self.interpolate(cells); });
           })
      .def("finish", &Interpolator::finish, WithoutGil());
}

}  // namespace

PYBIND11_MODULE(_lm, module) {
  translate_errors();
  bind_models(module);
  bind_building(module);
  bind_estimation(module);
}

}  // namespace mosescompat::lm
