#include <pybind11/stl.h>

#include "common/bindings.hh"
#include "lm/probing_builder.hh"
#include "lm/probing_model.hh"
#include "lm/trie_model.hh"

namespace mosescompat::lm {
namespace {

std::shared_ptr<StoredModel> open_probing(std::string name, py::list parts, size_t weight_bytes) {
  HeldBuffers buffers;
  std::vector<Span<const char>> spans;
  for (py::handle part : parts) spans.push_back(buffers.hold(part));
  return std::make_shared<ProbingModel>(Source{name, buffers.owner()}, spans, weight_bytes);
}

std::shared_ptr<StoredModel> open_trie(std::string name, py::buffer word_keys, py::buffer unigrams,
                                       py::list levels) {
  HeldBuffers buffers;
  std::vector<TrieLevel> views;
  for (py::handle level : levels) {
    const auto bits = [&](const char* field) { return level.attr(field).cast<int>(); };
    views.push_back({buffers.hold(level.attr("records")).data(),
                     level.attr("count").cast<uint64_t>(), bits("word_bits"), bits("prob_bits"),
                     bits("backoff_bits"), bits("pointer_bits"),
                     buffers.hold(level.attr("prob_centres")).data(),
                     buffers.hold(level.attr("backoff_centres")).data(),
                     buffers.hold<uint64_t>(level.attr("pointer_steps"))});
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
      .def("match", &match);
  py::class_<StoredModel, NgramModel, std::shared_ptr<StoredModel>>(module, "StoredModel")
      .def("verify", &StoredModel::verify, WithoutGil());
  module.def("open_probing", &open_probing);
  module.def("open_trie", &open_trie);
  module.def("bucket_count", &bucket_count);
  module.def("word_key", [](std::string_view word) { return murmur_hash(word); });
}

void bind_building(py::module_& module) {
  py::class_<Pages>(module, "Pages", py::buffer_protocol()).def_buffer([](Pages& pages) {
    return py::buffer_info(reinterpret_cast<uint8_t*>(pages.data()), pages.size(), true);
  });
  py::class_<NgramBatch>(module, "NgramBatch")
      .def("__len__", [](const NgramBatch& batch) { return batch.weights.size(); })
      .def_readonly("first_positive", &NgramBatch::first_positive);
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

}  // namespace

PYBIND11_MODULE(_lm, module) {
  translate_errors();
  bind_models(module);
  bind_building(module);
}

}  // namespace mosescompat::lm
