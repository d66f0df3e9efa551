#include <pybind11/stl.h>

#include "alignment/symmetrize.hh"
#include "common/bindings.hh"
#include "common/numbers.hh"

namespace mosescompat {
namespace {

auto read_pairs(BalReader& reader, std::string_view chunk) {
  std::vector<std::pair<Points, Points>> pairs;
  reader.read(chunk, [&](const Points& of_source, const Points& of_target) {
    pairs.emplace_back(of_source, of_target);
  });
  return pairs;
}

py::bytes read_symmetrized(BalReader& reader, std::string_view chunk, const Heuristic& heuristic) {
  std::string lines;
  const auto write = [&](const Points& of_source, const Points& of_target) {
    const char* separator = "";
    for (const auto& [source, target] : symmetrize(of_source, of_target, heuristic)) {
      append_integer(lines += std::exchange(separator, " "), source);
      append_integer(lines += '-', target);
    }
    lines += '\n';
  };
  without_gil([&] { reader.read(chunk, write); });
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
}

}  // namespace mosescompat
