// The two directions of a word alignment, as giza2bal.pl writes them: see formats/bal.md.
#pragma once

#include <charconv>
#include <cstdint>
#include <utility>
#include <vector>

#include "common/text.hh"

namespace mosescompat::alignment {

using Point = std::pair<uint32_t, uint32_t>;  // a source and a target position, from 0
using Points = std::vector<Point>;

// Takes a file chunk by chunk. The lines of its errors count from the start of the file.
class BalReader {
 public:
  // Calls visit(of_source, of_target) for each sentence pair that ends in `chunk`.
  template <class Visit>
  void read(std::string_view chunk, Visit&& visit) {
    for (; !chunk.empty(); ++line_) {
      const std::string_view text = trim(pop_line(chunk));
      if (text.empty()) continue;
      if (lines_of_pair_ == 0) {
        if (text.find_first_not_of("0123456789") != text.npos) {
          throw LineError("expected the frequency that opens a sentence pair", line_);
        }
        first_line_ = line_;
      } else if (lines_of_pair_ == 1) {
        target_ = parse_side(text);
      } else {
        const Side source = parse_side(text);
        Points of_target = points(target_, source);
        for (Point& point : of_target) std::swap(point.first, point.second);
        visit(points(source, target_), of_target);
      }
      lines_of_pair_ = (lines_of_pair_ + 1) % 3;
    }
  }

  void finish() const {
    if (lines_of_pair_ > 0) throw LineError("the file ends inside this sentence pair", first_line_);
  }

 private:
  struct Side {
    std::vector<int64_t> choices;  // for each word, the position from 1 of its partner, or 0
    size_t line = 0;
  };

  Side parse_side(std::string_view text) const {
    const size_t mark = text.rfind('#');
    std::string_view sentence = text.substr(0, mark == text.npos ? 0 : mark);
    std::string_view positions = text.substr(mark + 1);
    // giza2bal.pl says -1 for no words.
    const size_t length = std::max<int64_t>(parse_integer(pop_token(sentence)), 0);
    Side side{{}, line_};
    while (!positions.empty()) side.choices.push_back(parse_integer(pop_token(positions)));
    if (side.choices.size() == length) return side;
    throw LineError(
        std::to_string(side.choices.size()) + " positions for " + std::to_string(length) + " words",
        line_);
  }

  int64_t parse_integer(std::string_view token) const {
    int64_t value = 0;
    const auto [stop, error] = std::from_chars(token.data(), token.data() + token.size(), value);
    if (error == std::errc() && stop == token.data() + token.size()) return value;
    throw LineError("expected 'LENGTH WORDS # POSITIONS'", line_);
  }

  // With the position in `own` first.
  static Points points(const Side& own, const Side& other) {
    const int64_t length = other.choices.size();
    Points points;
    for (size_t word = 0; word < own.choices.size(); ++word) {
      const int64_t choice = own.choices[word];
      if (choice < 0 || choice > length) {
        throw LineError(
            "a position is outside the other side's " + std::to_string(length) + " words",
            own.line);
      }
      if (choice > 0) points.emplace_back(word, choice - 1);
    }
    return points;
  }

  size_t line_ = 0, first_line_ = 0;
  int lines_of_pair_ = 0;  // that have been read
  Side target_;
};

}  // namespace mosescompat::alignment
