#include "decoding/words.hh"

#include "common/error.hh"

namespace mosescompat {

WordId Words::word(const std::vector<std::string>& factors) {
  scratch_.assign(factor_count_, kNoString);
  for (size_t i = 0; i < std::min(factors.size(), factor_count_); ++i) {
    if (!factors[i].empty()) scratch_[i] = intern(factors[i]);
  }
  return word(scratch_);
}

WordId Words::parse(std::string_view token, const FactorOrder& order) {
  if (is_boundary(token)) {
    scratch_.assign(factor_count_, intern(token));
    return word(scratch_);
  }
  scratch_.assign(factor_count_, kNoString);
  size_t begin = 0;
  for (const uint32_t which : order) {
    if (begin > token.size()) {
      throw BadInput("the table's word " + quoted(token) + " has fewer factors than output-factor");
    }
    const size_t found = delimiter_.empty() ? token.npos : token.find(delimiter_, begin);
    const size_t end = std::min(found, token.size());
    scratch_[which] = intern(token.substr(begin, end - begin));
    begin = end + std::max<size_t>(delimiter_.size(), 1);
  }
  return word(scratch_);
}

WordId Words::project(WordId whole, const FactorOrder& kept) {
  scratch_.assign(factor_count_, kNoString);
  for (const uint32_t which : kept) scratch_[which] = factor(whole, which);
  return word(scratch_);
}

void Words::spell(WordId word, const FactorOrder& order, std::string& out) const {
  bool first = true;
  for (const uint32_t which : order) {
    if (factor(word, which) == kNoString) continue;
    if (!first) out += delimiter_;
    out += factor_text(word, which);
    first = false;
  }
}

}  // namespace mosescompat
