#include "common/bindings.hh"
#include "extraction/discontinuous.hh"
#include "extraction/from_python.hh"
#include "extraction/gnf.hh"
#include "extraction/slcfrs.hh"
#include "on_demand/encoder.hh"
#include "on_demand/listing.hh"

namespace mosescompat::on_demand {

// clang-format off
inline void read(py::handle from, SourceLimits& to) {
  Members{from}
      ("symbols", to.symbols)
      ("gapped_symbols", to.gapped_symbols)
      ("slots", to.slots)
      ("gaps", to.gaps)
      ("span", to.span);
}

inline void read(py::handle from, Recipe& to) {
  Members{from}
      ("limits", to.limits)
      ("has_target_gaps", to.has_target_gaps)
      ("sample", to.sample)
      ("fractional_counts", to.fractional_counts)
      ("good_turing", to.good_turing)
      ("min_count_hierarchical", to.min_count_hierarchical)
      ("min_count_gapped", to.min_count_gapped)
      ("min_direct_probability", to.min_direct_probability)
      ("reordering", to.reordering)
      ("reordering_smoothing", to.reordering_smoothing);
}
// clang-format on

namespace {

using NewExtractor = decltype(Index::new_extractor);

template <class Kind, class... Arguments>
NewExtractor maker(Arguments... arguments) {
  return [=] { return std::make_unique<Kind>(arguments...); };
}

NewExtractor read_extractor(const std::string& kind, py::handle given) {
  const auto limits = [&](const char* name) { return read_as<GapLimits>(given.attr(name)); };
  if (kind == "phrase") return maker<PhraseExtractor>(read_as<PhraseSettings>(given));
  if (kind == "discontinuous") {
    return maker<DiscontinuousExtractor>(read_as<PhraseSettings>(given),
                                         limits("continuous_limits"), limits("gap_limits"),
                                         kSourceSide);
  }
  const auto settings = read_as<HieroSettings>(given);
  if (kind == "hiero") return maker<HieroExtractor>(settings);
  if (kind == "gnf") {
    return maker<GnfExtractor>(settings, read_as<int>(given.attr("max_terminal_source")));
  }
  return maker<SlcfrsExtractor>(settings, limits("gap_limits"),
                                read_as<bool>(given.attr("gaps_anywhere")));
}

// Calls visit(name, array) for the fields of an AlignedIndex that an Encoder fills.
template <class Owner, class Visit>
void for_each_array(Owner& arrays, Visit&& visit) {
  visit("starts", arrays.starts);
  visit("links", arrays.links);
  visit("source", arrays.source);
  visit("pair_at", arrays.pair_at);
  visit("gaps", arrays.gaps);
  visit("source_factors", arrays.source_factors);
  visit("target", arrays.target);
  visit("target_factors", arrays.target_factors);
}

std::shared_ptr<Table> open_table(py::object stored, py::object name) {
  auto index = std::make_shared<Index>();
  Corpus& corpus = index->corpus;
  HeldBuffers buffers;
  const auto hold = [&](const char* field, auto& array) {
    array = buffers.hold<std::decay_t<decltype(array[0])>>(stored.attr(field));
  };
  for_each_array(corpus, hold);
  hold("suffixes", corpus.suffixes);
  hold("target_counts", corpus.target_counts);
  const Span<const char> words = buffers.hold(stored.attr("vocabulary"));
  without_gil([&] {
    for (std::string_view rest(words.data(), words.size()); !rest.empty();) {
      corpus.vocabulary.intern(pop_line(rest));
    }
  });
  corpus.name = read_as<std::string>(name);
  corpus.check_sizes();
  index->owner = buffers.owner();

  const py::object recipe = stored.attr("recipe");
  read(recipe, index->recipe);
  index->new_extractor =
      read_extractor(read_as<std::string>(recipe.attr("extractor")), recipe.attr("extraction"));
  return std::make_shared<Table>(std::move(index));
}

py::tuple list_rules(ListedSources& listed, const Table& table, py::list given) {
  const auto words = read_as<std::vector<std::string>>(given);
  const SentenceLister lister = without_gil([&] { return SentenceLister(table, words, listed); });
  return py::make_tuple(py::bytes(lister.rules.view()), py::bytes(lister.reordering.view()));
}

// Each array is freed as soon as it is copied.
py::dict take_arrays(Encoder& encoder) {
  py::dict taken;
  for_each_array(encoder.arrays, [&](const char* name, auto& array) {
    const auto own = std::move(array);
    taken[name] = py::bytes(reinterpret_cast<const char*>(own.data()), own.size() * sizeof own[0]);
  });
  TextBuffer words;
  for (uint32_t id = 0; id < encoder.vocabulary.size(); ++id)
    words << encoder.vocabulary[id] << '\n';
  taken["vocabulary"] = py::bytes(words.view());
  return taken;
}

}  // namespace

PYBIND11_MODULE(_on_demand, module) {
  translate_errors();
  py::module_::import("mosescompat.kernels._formats");
  py::module_::import("mosescompat.kernels._extraction");
  py::class_<Encoder, Extractor>(module, "Encoder")
      .def(py::init([](const scoring::Lexicon& direct, const scoring::Lexicon& inverse,
                       bool labelled, int between, int shortest_gap, int span) {
             return std::make_unique<Encoder>(direct, inverse, labelled, Between(between),
                                              shortest_gap, span);
           }),
           py::keep_alive<1, 2>(), py::keep_alive<1, 3>())
      .def("take_arrays", take_arrays);
  py::class_<Table, RuleTable, std::shared_ptr<Table>>(module, "OnDemandTable")
      .def(py::init(&open_table))
      .def_property_readonly("remembered_bytes", &Table::remembered_bytes)
      .def("reopened", [](const Table& table) { return std::make_shared<Table>(table.index()); });
  py::class_<ListedSources>(module, "RuleLister").def(py::init()).def("list_rules", list_rules);
}

}  // namespace mosescompat::on_demand
