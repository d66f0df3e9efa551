// Bindings of mosescompat.kernels._transliteration; _transliteration.pyi describes them.
#include <pybind11/stl.h>

#include "common/bindings.hh"
#include "transliteration/miner.hh"
#include "transliteration/word_pairs.hh"

namespace mosescompat::transliteration {

PYBIND11_MODULE(_transliteration, module) {
  translate_errors();
  py::class_<WordPairs>(module, "WordPairs")
      .def(py::init())
      .def("add", &WordPairs::add, WithoutGil())
      .def("pairs", [](const WordPairs& found) {
        py::list pairs;
        for (uint32_t id = 0; id < found.pairs.size(); ++id) {
          pairs.append(py::bytes(found.pairs[id]));
        }
        return pairs;
      });
  py::class_<Miner>(module, "Miner")
      .def(py::init())
      .def("read", &Miner::read, WithoutGil())
      .def("units", [](const Miner& miner) { return miner.units; })
      .def("character_counts",
           [](const Miner& miner) { return std::pair{miner.source.counts, miner.target.counts}; })
      .def(
          "expect",
          [](Miner& miner, std::vector<double> odds, double unrelated_share) {
            std::vector<double> counts(miner.units.size()), unrelated(miner.target.size());
            odds.resize(counts.size());
            const double sum =
                miner.expect(odds.data(), unrelated_share, counts.data(), unrelated.data());
            return std::tuple{counts, unrelated, sum};
          },
          WithoutGil());
}

}  // namespace mosescompat::transliteration
