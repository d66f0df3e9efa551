// Counts aligned words, and writes them as word translation tables: see formats/lexicon.md.
#pragma once

#include <string>
#include <vector>

#include "scoring/lexicon.hh"

namespace mosescompat::scoring {

class WordCounts {
 public:
  // Takes equally many lines of each; `weights` may be empty. Leaves out points that are malformed
  // or outside their sentences, and returns the lines that have some, counted from 0.
  std::vector<size_t> add(std::string_view sources, std::string_view targets,
                          std::string_view alignments, const std::vector<double>& weights) {
    std::vector<size_t> faulty;
    for (size_t index = 0; !alignments.empty(); ++index) {
      const double weight = weights.empty() ? 1 : weights.at(index);
      source_.read(pop_line(sources));
      target_.read(pop_line(targets));
      bool sound = true;
      for (std::string_view points = trim(pop_line(alignments)); !points.empty();) {
        sound &= count_point(pop_token(points), weight);
      }
      if (!sound) faulty.push_back(index);
      for (size_t i = 0; i < target_.sentence.size(); ++i) {
        if (!target_.aligned[i]) count(source_.intern(kNullWord), target_.sentence[i], weight);
      }
      for (size_t i = 0; i < source_.sentence.size(); ++i) {
        if (!source_.aligned[i]) count(source_.sentence[i], target_.intern(kNullWord), weight);
      }
    }
    return faulty;
  }

  size_t size() const { return pairs_.size(); }

  // p(target | source), or with `inverse` p(source | target), of `count` pairs at most, from the
  // `first` in order of first sight.
  std::string table(bool inverse, size_t first, size_t count) const {
    const Side &given = inverse ? target_ : source_, &predicted = inverse ? source_ : target_;
    std::string out;
    for (size_t pair = first; pair < size() && pair - first < count; ++pair) {
      auto [condition, word] = pairs_[pair];
      if (inverse) std::swap(condition, word);
      out.append(predicted.words[word]).append(" ").append(given.words[condition]).append(" ");
      char text[16];
      const double probability = share(counts_[pair], given.totals[condition]);
      out.append(text,
                 std::to_chars(text, std::end(text), probability, std::chars_format::fixed, 7).ptr);
      out += '\n';
    }
    return out;
  }

 private:
  struct Side {
    Vocabulary words;
    std::vector<double> totals;  // by word
    std::vector<uint32_t> sentence;
    std::vector<bool> aligned;  // by position in `sentence`

    uint32_t intern(std::string_view word) {
      const uint32_t id = words.intern(word);
      totals.resize(words.size());
      return id;
    }

    void read(std::string_view line) {
      sentence.clear();
      for (line = trim(line); !line.empty();) sentence.push_back(intern(pop_token(line)));
      aligned.assign(sentence.size(), false);
    }
  };

  bool count_point(std::string_view point, double weight) try {
    const Link link = parse_link(point);
    if (link.source >= source_.sentence.size() || link.target >= target_.sentence.size()) {
      return false;
    }
    count(source_.sentence[link.source], target_.sentence[link.target], weight);
    source_.aligned[link.source] = target_.aligned[link.target] = true;
    return true;
  } catch (const BadInput&) {
    return false;
  }

  void count(uint32_t source, uint32_t target, double weight) {
    const uint32_t pair = pairs_.intern({source, target});
    counts_.resize(pairs_.size());
    counts_[pair] += weight;
    source_.totals[source] += weight;
    target_.totals[target] += weight;
  }

  Side source_, target_;
  PairIndex pairs_;
  std::vector<double> counts_;  // by pair
};

}  // namespace mosescompat::scoring
