#include "common/bindings.hh"
#include "extraction/discontinuous.hh"
#include "extraction/ghkm.hh"
#include "extraction/gnf.hh"
#include "extraction/hiero.hh"
#include "extraction/mbot.hh"
#include "extraction/operation_sequences.hh"
#include "extraction/phrases.hh"
#include "extraction/slcfrs.hh"

namespace mosescompat {
namespace {

// Copies the attribute of a Python dataclass to the member of the same name.
#define READ(name) settings.name = given.attr(#name).cast<decltype(settings.name)>()

OrientationScheme read_scheme(py::object name) {
  if (name.is_none()) return OrientationScheme::kNone;
  if (name.equal(py::str("msd"))) return OrientationScheme::kMsd;
  if (name.equal(py::str("mslr"))) return OrientationScheme::kMslr;
  return OrientationScheme::kMonotonicity;
}

PhraseSettings read_phrase_settings(py::object given, py::list placeholders, bool weighted) {
  PhraseSettings settings;
  READ(max_length), READ(single_word_heuristic), READ(sentence_ids);
  settings.word_orientation = read_scheme(given.attr("word_orientation"));
  settings.phrase_orientation = read_scheme(given.attr("phrase_orientation"));
  settings.hier_orientation = read_scheme(given.attr("hier_orientation"));
  settings.weighted = weighted;
  for (const py::handle word : placeholders)
    settings.placeholders.push_back(word.cast<std::string>());
  return settings;
}

std::unique_ptr<Extractor> phrase_extractor(py::object given, py::list placeholders,
                                            bool weighted) {
  return std::make_unique<PhraseExtractor>(read_phrase_settings(given, placeholders, weighted));
}

HieroSettings read_hiero_settings(py::object given) {
  HieroSettings settings;
  READ(max_span), READ(min_hole_source), READ(min_hole_target), READ(min_words);
  READ(max_symbols_source), READ(max_symbols_target), READ(max_nonterminals), READ(max_scope);
  READ(source_syntax), READ(target_syntax), READ(boundary_rules), READ(require_aligned_word);
  READ(adjacent_source_nonterminals), READ(adjacent_target_nonterminals), READ(nonterminal_first);
  READ(fractional_counts), READ(pcfg), READ(unpaired), READ(condition_on_target_label);
  return settings;
}

std::unique_ptr<Extractor> hiero_extractor(py::object given) {
  return std::make_unique<HieroExtractor>(read_hiero_settings(given));
}

std::unique_ptr<Extractor> gnf_extractor(py::object given) {
  return std::make_unique<GnfExtractor>(read_hiero_settings(given),
                                        given.attr("max_terminal_source").cast<int>());
}

std::unique_ptr<Extractor> mbot_extractor(py::object given) {
  MbotSettings settings;
  READ(max_parts), READ(max_blocks), READ(scfg_rules);
  return std::make_unique<MbotExtractor>(settings, read_hiero_settings(given));
}

std::unique_ptr<Extractor> ghkm_extractor(py::object given, SingletonSieve* sieve) {
  GhkmSettings settings;
  READ(max_nodes), READ(max_size), READ(max_depth), READ(max_scope), READ(minimal);
  READ(allow_unary), READ(tree_to_string), READ(unpaired), READ(condition_on_target_label);
  READ(sentence_ids), READ(pcfg), READ(tree_fragments), READ(source_labels), READ(flat);
  return std::make_unique<GhkmExtractor>(settings, sieve);
}

GapLimits read_gap_limits(py::object given) {
  GapLimits settings;
  READ(source_blocks), READ(target_blocks), READ(words), READ(span), READ(gap), READ(tight);
  return settings;
}

auto discontinuous_extractor(py::object given, py::list placeholders, bool weighted,
                             bool target_leads) {
  return std::make_unique<DiscontinuousExtractor>(
      read_phrase_settings(given, placeholders, weighted),
      read_gap_limits(given.attr("continuous_limits")), read_gap_limits(given.attr("gap_limits")),
      target_leads ? kTargetSide : kSourceSide);
}

void keep_sources(DiscontinuousExtractor& extractor, py::buffer places, size_t blocks) {
  extractor.keep_sources(HeldBuffers().hold<int64_t>(places), blocks);
}

std::unique_ptr<Extractor> slcfrs_extractor(py::object given) {
  return std::make_unique<SlcfrsExtractor>(read_hiero_settings(given),
                                           read_gap_limits(given.attr("gap_limits")),
                                           given.attr("gaps_anywhere").cast<bool>());
}

std::unique_ptr<Extractor> tangle_lister() { return std::make_unique<TangleLister>(); }

#undef READ

std::unique_ptr<Extractor> operation_extractor(py::list copied) {
  std::unordered_set<std::string> words;
  for (const py::handle word : copied) words.insert(word.cast<std::string>());
  return std::make_unique<OperationExtractor>(std::move(words));
}

py::tuple extract(Extractor& extractor, std::string_view source, std::string_view source_nodes,
                  std::string_view target, std::string_view target_nodes,
                  std::string_view alignment, std::string_view weights, int64_t first_id) {
  const CorpusText batch{source, source_nodes, target, target_nodes, alignment, weights};
  without_gil([&] { extractor.extract_batch(batch, first_id); });
  py::list outputs, skipped;
  for (const TextBuffer* text : extractor.outputs()) outputs.append(py::bytes(text->view()));
  for (const auto& [index, bad] : extractor.skipped()) {
    skipped.append(py::make_tuple(index, bad.file, to_str(bad.cause), bad.out_of_range));
  }
  return py::make_tuple(outputs, skipped);
}

}  // namespace

PYBIND11_MODULE(_extraction, module) {
  translate_errors();
  py::class_<Extractor>(module, "Extractor").def("extract", extract);
  module.def("operation_extractor", operation_extractor);
  module.def("phrase_extractor", phrase_extractor);
  module.def("hiero_extractor", hiero_extractor);
  module.def("gnf_extractor", gnf_extractor);
  module.def("mbot_extractor", mbot_extractor);
  module.def("ghkm_extractor", ghkm_extractor, py::keep_alive<0, 2>());
  py::class_<SingletonSieve>(module, "SingletonSieve")
      .def(py::init<size_t>())
      .def_readwrite("surveying", &SingletonSieve::surveying)
      .def_property_readonly("left_out",
                             [](SingletonSieve& sieve) { return sieve.left_out.load(); });
  py::class_<DiscontinuousExtractor, Extractor>(module, "DiscontinuousExtractor")
      .def(py::init(&discontinuous_extractor))
      .def("keep_sources", keep_sources)
      .def("keep_targets", &DiscontinuousExtractor::keep_targets);
  module.def("slcfrs_extractor", slcfrs_extractor);
  module.def("tangle_lister", tangle_lister);
}

}  // namespace mosescompat
