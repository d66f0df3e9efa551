// Pieces of a tree in brackets, `[NP [DT the] [NN]]`, cut from one spelling of the whole tree.
#pragma once

#include <string>
#include <vector>

#include "common/text_buffer.hh"
#include "extraction/frontier.hh"

namespace mosescompat {

class TreeFragments {
 public:
  void assign(const std::vector<FrontierNode>& nodes, const Sentence& sentence) {
    places_.assign(nodes.size(), {});
    text_.clear();
    // Reversed, post-order visits a node before its children: so the text grows from its end.
    const auto prepend = [&](std::string_view piece) {
      text_.append(piece.rbegin(), piece.rend());
    };
    for (int i = static_cast<int>(nodes.size()) - 1; i >= 0; --i) {
      places_[i].end = text_.size();
      prepend("]");
      if (nodes[i].has_children) continue;
      prepend(sentence.word(nodes[i].words.begin));
      for (int above = i; above >= 0 && nodes[above].words.begin == nodes[i].words.begin;
           above = nodes[above].parent) {
        prepend(" ");
        places_[above].after_label = text_.size();
        prepend(nodes[above].label);
        prepend("[");
        places_[above].begin = text_.size();
      }
      prepend(" ");
    }
    std::reverse(text_.begin(), text_.end());
  }

  // The tree under `root`, without what lies under `holes`, which run from left to right.
  void write(TextBuffer& out, int root, const std::vector<int>& holes) const {
    size_t from = places_[root].begin;
    for (const int hole : holes) {
      out << between(from, places_[hole].after_label) << ']';
      from = places_[hole].end;
    }
    out << between(from, places_[root].end);
  }

 private:
  // Each is a distance from the end of the text.
  struct Place {
    size_t begin, after_label, end;
  };

  std::string_view between(size_t from, size_t to) const {
    return std::string_view(text_).substr(text_.size() - from, from - to);
  }

  std::string text_;
  std::vector<Place> places_;
};

}  // namespace mosescompat
