// Scores that say in which parts of the corpus a rule was seen: see formats/domains.md.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "scoring/rule_counts.hh"
#include "scoring/rule_text.hh"

namespace mosescompat::scoring {

struct DomainFeature {
  enum Kind { kIndicator, kRatio, kSubset };

  Kind kind;
  bool sparse;
  std::vector<std::pair<uint32_t, std::string>> ranges;  // a last sentence, and its domain
  std::vector<std::string> names;                        // each once, in the order of the scores

  std::string_view domain_of(uint32_t sentence) const {
    for (const auto& [last, name] : ranges) {
      if (sentence <= last) return name;
    }
    return "undefined";
  }

  void append(TextBuffer& out, const Tally& seen, float count, int log_sign) const {
    sparse ? append_sparse(out, seen, count) : append_dense(out, seen, count, log_sign);
  }

 private:
  void append_dense(TextBuffer& out, const Tally& seen, float count, int log_sign) const {
    const auto put = [&](float score) { out << ' ' << scaled(score, log_sign); };
    if (kind == kSubset) {
      size_t subset = 0;
      for (size_t i = 0; i < names.size(); ++i) subset |= seen.count(names[i]) << i;
      for (size_t i = 1; i < size_t{1} << names.size(); ++i) put(i == subset ? kFires : 1);
      return;
    }
    for (const std::string& name : names) {
      const auto entry = seen.find(name);
      if (entry == seen.end()) {
        put(1);
      } else {
        put(kind == kRatio ? std::exp(share(entry->second, count)) : kFires);
      }
    }
  }

  void append_sparse(TextBuffer& out, const Tally& seen, float count) const {
    if (kind == kSubset) {
      out << " doms";
      for (const std::string& name : names) {
        if (seen.count(name)) out << '_' << name;
      }
      out << " 1";
      return;
    }
    for (const auto& [name, part] : seen) {
      if (kind == kRatio) {
        out << " domr_" << name << ' ' << share(part, count);
      } else {
        out << " dom_" << name << " 1";
      }
    }
  }
};

}  // namespace mosescompat::scoring
