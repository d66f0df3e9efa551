// One line of a text table, taken apart: see formats/rule-table.md.
#pragma once

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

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
  const char* end = token.data() + token.size();
  float value = 0;
  const auto [stop, error] = std::from_chars(token.data(), end, value);
  if (error != std::errc() || stop != end || std::isnan(value)) value = parse_float(token);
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
  const double wide = pop_double(rest);
  const bool is_halfway =
      (load<uint64_t>(reinterpret_cast<const char*>(&wide)) & kDroppedBits) == kHalfway;
  if (wide > 1e-37 && wide < 1e38 && !is_halfway) return static_cast<float>(wide);
  return parse_probability(pop_token(from));
}

// Views into the line. Fields that it lacks are empty.
struct TableLine {
  std::string_view source, target, scores, links, counts, sparse, properties;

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
    } else if (kind == TableKind::kReordering && !links.empty()) {
      throw BadInput("too many fields for a reordering table: 'source ||| target ||| scores'");
    }
  }
};

inline void check_sparse_field(std::string_view text) {
  for (auto name = pop_token(text); !name.empty(); name = pop_token(text)) {
    const std::string_view value = pop_token(text);
    if (value.empty()) throw BadInput("the sparse feature " + quoted(name) + " has no value");
    if (!std::isfinite(parse_float(value))) throw BadInput(quoted(value) + " is not finite");
  }
}

inline void check_properties_field(std::string_view text) {
  if (text.empty() || (text.substr(0, 2) == "{{" && text.substr(text.size() - 2) == "}}")) return;
  throw BadInput(quoted(text) + " is not a list of properties such as {{Key value}}");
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
