// Batches of sentence pairs with the weighted links that one pass of the aligner leaves the next.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "alignment/pair_counts.hh"
#include "common/span.hh"
#include "common/text.hh"

namespace mosescompat::alignment {

// Something of the source, and the same of the target.
template <class T>
using Sides = std::array<T, 2>;

using Tokens = Span<const std::string_view>;

// The work on a pair grows with the cube of its length, so a longer one is cut into even pieces.
constexpr size_t kLongestPiece = 1023;

class SoftLink {
 public:
  SoftLink(uint32_t source, uint32_t target, uint32_t weight)
      : bits_(source << 22 | target << 12 | weight) {}

  // Ends the links of a piece.
  static SoftLink end() { return {0, 0, 0}; }

  uint32_t position(int side) const { return bits_ >> (side ? 12 : 22) & 1023; }
  uint32_t weight() const { return bits_ & 4095; }
  float probability() const { return static_cast<float>(weight()) / kSureWeight; }

 private:
  uint32_t bits_;
};

struct Piece {
  Sides<Tokens> tokens;  // neither side is empty
  Sides<size_t> start;   // in the whole sentence
  Span<const SoftLink> links;
};

struct Batch {
  Sides<std::string_view> lines;
  Span<const SoftLink> links;  // of each piece in turn, or none at all

  // Calls visit(piece) for each piece of a pair, and then end_pair().
  template <class Visit, class EndPair>
  void for_each_piece(Visit&& visit, EndPair&& end_pair) const {
    Sides<std::vector<std::string_view>> words;
    const SoftLink* next = links.begin();
    for (Sides<std::string_view> rest = lines; !rest[0].empty(); end_pair()) {
      for (int side : {0, 1}) split_tokens(pop_line(rest[side]), words[side]);
      const size_t longer = std::max(words[0].size(), words[1].size());
      const size_t pieces = (longer + kLongestPiece - 1) / kLongestPiece;
      for (size_t number = 0; number < pieces; ++number) {
        Piece piece;
        for (int side : {0, 1}) {
          const size_t start = piece.start[side] = words[side].size() * number / pieces;
          const size_t end = words[side].size() * (number + 1) / pieces;
          piece.tokens[side] = Tokens(words[side]).subspan(start, end - start);
        }
        if (piece.tokens[0].empty() || piece.tokens[1].empty()) continue;
        if (!links.empty()) piece.links = pop_links(next, piece.tokens);
        visit(piece);
      }
    }
  }

 private:
  Span<const SoftLink> pop_links(const SoftLink*& next, const Sides<Tokens>& tokens) const {
    for (const SoftLink* first = next; next != links.end(); ++next) {
      if (next->weight() == 0) return {first, static_cast<size_t>(next++ - first)};
      if (next->position(0) >= tokens[0].size() || next->position(1) >= tokens[1].size()) break;
    }
    throw BadInput("the aligner's temporary files were changed while it ran");
  }
};

}  // namespace mosescompat::alignment
