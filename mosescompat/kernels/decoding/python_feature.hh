// A feature of a rule whose value a Python function gives.
#pragma once

#include "decoding/features/catalogue.hh"
#include "decoding/sequences.hh"
#include "decoding/to_python.hh"

namespace mosescompat {

// A rule is ranked, scored and read out again for every n-best entry that holds it. Only the first
// of these takes the GIL.
class PythonFeature final : public Feature {
 public:
  PythonFeature(Words& words, uint32_t index, std::shared_ptr<const py::object> function)
      : words_(words), index_(index), function_(std::move(function)) {}

  const void* score_rule(const Rule& rule, Scores& exact, Scores&, Arena&) override {
    const uint32_t id = identify(rule);
    if (id == values_.size()) values_.push_back(call(rule));
    exact.add(index_, values_[id]);
    return nullptr;
  }

  size_t bytes() const override { return rules_.bytes(); }

 private:
  // Equal for two rules if the function could not tell them apart.
  uint32_t identify(const Rule& rule) {
    key_.clear();
    for (const Side& side : {rule.source, rule.target}) {
      key_.insert(key_.end(), {uint32_t(side.symbols.size()), uint32_t(side.blocks.size())});
      for (const Symbol& symbol : side.symbols) key_.insert(key_.end(), {symbol.id, symbol.child});
      for (const Side::Block& block : side.blocks) {
        key_.insert(key_.end(), {block.end, block.label});
      }
    }
    for (const Link& link : rule.links) key_.insert(key_.end(), {link.source, link.target});
    return rules_.intern(key_);
  }

  float call(const Rule& rule) const {
    const py::gil_scoped_acquire acquired;
    return (*function_)(to_python(rule.source, words_), to_python(rule.target, words_),
                        to_python(rule.links))
        .cast<float>();
  }

  const Words& words_;
  const uint32_t index_;
  const std::shared_ptr<const py::object> function_;
  std::vector<uint32_t> key_;
  Sequences rules_;
  std::vector<float> values_ = {0};  // by the id in rules_, whose first is the empty sequence
};

inline FeatureRecipe python_feature(uint32_t index, py::object function) {
  const auto release = [](const py::object* held) {
    const py::gil_scoped_acquire acquired;
    delete held;
  };
  return recipe<PythonFeature>(
      index, std::shared_ptr<const py::object>(new py::object(std::move(function)), release));
}

}  // namespace mosescompat
