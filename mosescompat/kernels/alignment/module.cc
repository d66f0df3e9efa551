#include <pybind11/stl.h>

#include "alignment/aligner.hh"
#include "alignment/symmetrize.hh"
#include "alignment/word_classes.hh"
#include "common/bindings.hh"
#include "common/numbers.hh"

namespace mosescompat::alignment {
namespace {

auto read_pairs(BalReader& reader, std::string_view chunk) {
  std::vector<std::pair<Points, Points>> pairs;
  reader.read(chunk, [&](const Points& of_source, const Points& of_target) {
    pairs.emplace_back(of_source, of_target);
  });
  return pairs;
}

// Takes the two directions of a pair, and adds a line of merged links to `lines`.
auto line_writer(std::string& lines, const Heuristic& heuristic) {
  return [&](const Points& of_source, const Points& of_target) {
    const char* separator = "";
    for (const auto& [source, target] : symmetrize(of_source, of_target, heuristic)) {
      append_integer(lines += std::exchange(separator, " "), source);
      append_integer(lines += '-', target);
    }
    lines += '\n';
  };
}

py::bytes read_symmetrized(BalReader& reader, std::string_view chunk, const Heuristic& heuristic) {
  std::string lines;
  without_gil([&] { reader.read(chunk, line_writer(lines, heuristic)); });
  return lines;
}

template <class T>
py::bytes to_bytes(Span<const T> items) {
  return {reinterpret_cast<const char*>(items.data()), items.size() * sizeof(T)};
}

// The bytes of Python's objects are aligned for any number.
template <class T>
Span<const T> from_bytes(std::string_view bytes) {
  return {reinterpret_cast<const T*>(bytes.data()), bytes.size() / sizeof(T)};
}

py::bytes to_lines(const Vocabulary& words) {
  std::string lines;
  for (uint32_t id = 0; id < words.size(); ++id) (lines += words[id]) += '\n';
  return lines;
}

using Bytes = std::string_view;

void count_links(LinkCounter& counter, Bytes source, Bytes target, Bytes links) {
  counter.add({{source, target}, from_bytes<SoftLink>(links)});
}

py::tuple take_sums(LinkCounter& counter) {
  const std::vector<PairCount> pairs = without_gil([&] { return counter.take_pairs(); });
  return py::make_tuple(to_lines(counter.words()), to_bytes<Sides<uint32_t>>(counter.frequencies()),
                        to_bytes<PairCount>(pairs), to_bytes<JumpCounts>(counter.jumps()));
}

auto load_model(Bytes words, Bytes frequencies, Bytes pairs, Bytes jumps) {
  return without_gil([&] {
    return std::make_unique<LinkModel>(words, from_bytes<Sides<uint32_t>>(frequencies),
                                       from_bytes<PairCount>(pairs),
                                       from_bytes<Sides<JumpCounts>>(jumps));
  });
}

py::bytes weigh_links(const LinkModel& model, Bytes source, Bytes target, Bytes links,
                      Tension tension, uint32_t least) {
  const Batch batch{{source, target}, from_bytes<SoftLink>(links)};
  return to_bytes<SoftLink>(
      without_gil([&] { return Aligner(model).weigh(batch, tension, least); }));
}

py::bytes choose_links(const LinkModel& model, Bytes source, Bytes target, Bytes links,
                       const Heuristic& heuristic) {
  const Batch batch{{source, target}, from_bytes<SoftLink>(links)};
  std::string lines;
  without_gil([&] { Aligner(model).choose(batch, line_writer(lines, heuristic)); });
  return lines;
}

}  // namespace

PYBIND11_MODULE(_alignment, module) {
  translate_errors();
  py::class_<Heuristic>(module, "Heuristic").def(py::init<std::string, bool, bool, bool>());
  py::class_<BalReader>(module, "BalReader")
      .def(py::init())
      .def("read", read_pairs, WithoutGil())
      .def("read_symmetrized", read_symmetrized)
      .def("finish", &BalReader::finish);
  module.def("symmetrize", symmetrize);

  module.attr("SURE_WEIGHT") = kSureWeight;
  py::class_<LinkCounter>(module, "LinkCounter")
      .def(py::init<size_t>())
      .def("add", count_links, WithoutGil())
      .def("has_pruned", &LinkCounter::has_pruned)
      .def("take_sums", take_sums);
  py::class_<LinkModel>(module, "LinkModel")
      .def(py::init(&load_model))
      .def("weigh", weigh_links)
      .def("choose", choose_links);

  py::class_<Bigrams>(module, "Bigrams")
      .def(py::init())
      .def("add", &Bigrams::add, WithoutGil())
      .def("words", [](const Bigrams& bigrams) { return to_lines(bigrams.words); });
  py::class_<Exchange>(module, "Exchange")
      .def(py::init<const Bigrams&, size_t, uint64_t>())
      .def("sweep", &Exchange::sweep, WithoutGil())
      .def("classes", &Exchange::classes)
      .def("tokens", &Exchange::tokens);
}

}  // namespace mosescompat::alignment
