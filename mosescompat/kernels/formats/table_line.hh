// One line of a text table, taken apart: see formats/rule-table.md.
#pragma once

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "common/hash.hh"
#include "common/hash_index.hh"
#include "common/numbers.hh"
#include "common/text.hh"
#include "formats/rule_syntax.hh"

namespace mosescompat {

// Compiled tables record these numbers.
enum class TableKind { kRules = 1, kReordering = 2, kGeneration = 3 };

// Moses takes the logarithm in double precision; logf would now and then differ in the last bit.
inline float floored_log(float probability) {
  return std::max(static_cast<float>(std::log(double{probability})), -100.0f);
}

// Rounds once, straight to a float, as Moses does.
inline float parse_probability(std::string_view token) {
  float value = 0;
  const std::errc error = read_real(token, value);
  if (error == std::errc::result_out_of_range && token.find('-', 1) != token.npos) {
    double wide = 0;  // and so it stays, if the number is too small for a double too
    read_real(token, wide);
    if (wide == 0) return 0;
  }
  if (error != std::errc() || std::isnan(value)) value = parse_float(token);
  if (value < 0 || std::isinf(value)) {
    throw BadInput("the score " + quoted(token) +
                   " has no finite logarithm; a table holds probabilities, not their logarithms");
  }
  return value;
}

// As parse_probability(pop_token(rest)), by way of a double. Rounding twice gives another result
// only if the double lies just halfway between two floats.
inline float pop_probability(std::string_view& rest) {
  constexpr uint64_t kDroppedBits = (1 << 29) - 1, kHalfway = 1 << 28;
  std::string_view from = rest;
  double wide = 0;
  try {
    wide = pop_double(rest);
  } catch (const BadInput&) {  // parse_probability has the last word
  }
  const bool is_halfway =
      (load<uint64_t>(reinterpret_cast<const char*>(&wide)) & kDroppedBits) == kHalfway;
  if (wide > 1e-37 && wide < 1e38 && !is_halfway) return static_cast<float>(wide);
  return parse_probability(pop_token(rest = from));
}

// Views into the line. Fields that it lacks are empty.
struct TableLine {
  std::string_view source, target, scores, links, counts, sparse, properties;
  bool has_spare_fields = false;  // after the scores of a reordering table

  TableLine(std::string_view line, TableKind kind) {
    if (kind == TableKind::kGeneration) {
      source = pop_token(line);
      target = pop_token(line);
      scores = line;
      if (target.empty()) throw BadInput("too few fields: expected 'word word scores'");
      return;
    }
    size_t count = 0;
    for (auto* field : {&source, &target, &scores, &links, &counts, &sparse, &properties}) {
      *field = pop_field(line);
      ++count;
      if (!line.data()) break;
    }
    if (kind == TableKind::kReordering && count == 2) {
      std::swap(target, scores);
    } else if (count < 3) {
      throw BadInput("too few fields: expected 'source ||| target ||| scores'");
    } else if (kind == TableKind::kReordering) {
      for (auto* field : {&links, &counts, &sparse, &properties}) {
        has_spare_fields |= !std::exchange(*field, {}).empty();
      }
    }
  }
};

// Reads `name value name value` as Moses does. Reuse one object to save allocations.
class SparseField {
 public:
  // Appends the pairs to `out`, each name once and with its last value. Stops at a name that lacks
  // a value, and then returns false.
  bool tidy(std::string_view text, std::string& out) {
    pairs_.clear();
    places_.clear();
    std::string_view name;
    while (!(name = pop_token(text)).empty()) {
      const std::string_view value = pop_token(text);
      if (!is_value(value)) break;
      const auto has_name = [&](uint32_t place) { return pairs_[place].first == name; };
      const uint32_t place = places_.find_or_insert(hash_text(name), pairs_.size(), has_name);
      (place < pairs_.size() ? pairs_[place] : pairs_.emplace_back()) = {name, value};
    }
    for (size_t i = 0; i < pairs_.size(); ++i) {
      out.append(i > 0 ? " " : "").append(pairs_[i].first).append(" ").append(pairs_[i].second);
    }
    return name.empty();
  }

 private:
  // Moses reads as much of a token as is a number, so one that only starts as such is an error.
  static bool is_value(std::string_view token) {
    const size_t digit = token.find_first_not_of("+-.");
    if (digit == token.npos || !is_digit(token[digit])) return false;
    if (!std::isfinite(parse_float(token))) throw BadInput(quoted(token) + " is not finite");
    return true;
  }

  std::vector<std::pair<std::string_view, std::string_view>> pairs_;
  HashIndex places_;
};

// The field up to the end of its last `{{Key value}}`.
inline std::string_view leading_properties(std::string_view text) {
  if (text.empty()) return text;
  const size_t close = text.rfind("}}");
  if (text.substr(0, 2) != "{{" || close == text.npos || text.find("{{", close) != text.npos) {
    throw BadInput(quoted(text) + " is not a list of properties such as {{Key value}}");
  }
  return text.substr(0, close + 2);
}

// Appends the tokens of `text` with one space between them.
inline void append_tokens(std::string& out, std::string_view text) {
  const size_t start = out.size();
  for (auto token = pop_token(text); !token.empty(); token = pop_token(text)) {
    if (out.size() > start) out += ' ';
    out += token;
  }
}

}  // namespace mosescompat
