// Aligns sentence pairs in both directions under a LinkModel: see docs/alignment.md.
#pragma once

#include <cmath>
#include <optional>

#include "alignment/bal.hh"
#include "alignment/link_model.hh"
#include "alignment/trellis.hh"
#include "common/wide_vectors.hh"

namespace mosescompat::alignment {

// How strongly links are drawn to the diagonal, from 0 to 12. Without one, jumps place them.
using Tension = std::optional<float>;

// For one thread. If a piece comes with links, the model must have counted them. They are then
// left out of its counts, so that a rare word cannot vouch for its own mistakes.
class Aligner {
 public:
  explicit Aligner(const LinkModel& model)
      : model_(model), trellises_{Trellis(model.jumps[0]), Trellis(model.jumps[1])} {}

  // The next links of the batch: those on which the two directions agree (Liang et al. 2006).
  // Links lighter than `least` are pooled until they weigh as much, and one stands for them all.
  std::vector<SoftLink> weigh(const Batch& batch, Tension tension, uint32_t least) {
    std::vector<SoftLink> links;
    float pooled = 0;
    const auto weigh_piece = [&](const Piece& piece) {
      read(piece, !batch.links.empty());
      pick(piece.links, tension);
      agree(!tension, least, pooled, links);
      links.push_back(SoftLink::end());
    };
    batch.for_each_piece(weigh_piece, [] {});
    return links;
  }

  // Calls visit(of_source, of_target) for each pair, with the one link at most of each word.
  template <class Visit>
  void choose(const Batch& batch, Visit&& visit) {
    Sides<Points> points;
    std::vector<SoftLink> first_guess;
    const auto choose_in_piece = [&](const Piece& piece) {
      read(piece, !batch.links.empty());
      pick(piece.links, {});
      if (!is_counted_) {  // only now is it known which partners are taken
        float pooled = 0;
        first_guess.clear();
        agree(true, 1, pooled, first_guess);
        pick(first_guess, {});
      }
      for (int side : {0, 1}) add_likeliest(side, piece.start, points[side]);
    };
    batch.for_each_piece(choose_in_piece, [&] {
      visit(points[0], points[1]);
      points = {};
    });
  }

 private:
  // These count in links.
  static constexpr float kAlike = 2;         // that two words with the same stem start with
  static constexpr float kPriorOfAlone = 5;  // behind the guess that a word has no partner
  static constexpr float kUsuallyAlone = 0.15, kAloneFit = 0.4;
  static constexpr float kCrowding = 6;  // a partner that is taken fits 1 + this times less
  static constexpr float kLeastChosen = 0.28;

  struct Word {
    std::string_view stem_text;
    uint32_t id, stem;
    float taken;  // by its links of the last pass
    // As one that picks: what a link to the word, and one to its stem, adds to a fit.
    float word_gain, stem_gain;
    // As a partner: what turns those sums into probabilities.
    float word_norm, stem_norm;
  };

  // Two words whose stems have been linked, or are the same.
  struct Acquaintance {
    Sides<uint32_t> at;
    float word_links, stem_links;
  };

  void read(const Piece& piece, bool is_counted) {
    is_counted_ = is_counted;
    for (int side : {0, 1}) {
      words_[side].clear();
      for (const std::string_view token : piece.tokens[side]) {
        Word& word = words_[side].emplace_back();
        word.id = model_.words.names.find(token);
        if (word.id == Vocabulary::kAbsent) {
          word.stem = model_.stems.names.find(word.stem_text = stem_of(token));
        } else {
          word.stem = model_.stem_ids[word.id];
        }
      }
    }
    find_acquaintances();
  }

  void find_acquaintances() {
    const auto& [sources, targets] = words_;
    // Most cells fail the filter, at random, so this loop has no branch on it.
    if (candidates_.size() <= sources.size() * targets.size()) {
      candidates_.resize(sources.size() * targets.size() + 1);
    }
    size_t count = 0;
    for (uint32_t i = 0; i < sources.size(); ++i) {
      const uint32_t stem = sources[i].stem;
      for (uint32_t j = 0; j < targets.size(); ++j) {
        candidates_[count] = {i, j};
        const int is_same = stem == targets[j].stem;
        count += is_same | model_.linked_stems.may_hold(PairCounts::hash(stem, targets[j].stem));
      }
    }
    const Span<Point> candidates(candidates_.data(), count);
    for (const auto& [i, j] : candidates) {
      model_.stems.pairs.prefetch(PairCounts::hash(sources[i].stem, targets[j].stem));
      model_.words.pairs.prefetch(PairCounts::hash(sources[i].id, targets[j].id));
    }
    acquaintances_.clear();
    for (const auto& [i, j] : candidates) {
      const Word &source = sources[i], &target = targets[j];
      const bool is_alike = source.stem == target.stem && (source.stem != Vocabulary::kAbsent ||
                                                           source.stem_text == target.stem_text);
      const float of_words = links(model_.words.pairs.weight(source.id, target.id));
      const float of_stems = links(model_.stems.pairs.weight(source.stem, target.stem));
      acquaintances_.push_back({{i, j}, of_words, of_stems + kAlike * is_alike});
    }
  }

  static float links(int64_t weight) { return static_cast<float>(weight) / kSureWeight; }

  void pick(Span<const SoftLink> last_links, Tension tension) {
    own_.assign(words_[0].size() * words_[1].size(), 0);
    for (int side : {0, 1}) {
      for (Word& word : words_[side]) word.taken = 0;
      for (const SoftLink link : last_links) {
        words_[side][link.position(side)].taken += link.probability();
      }
    }
    for (const SoftLink link : last_links) {
      own_[link.position(0) * words_[1].size() + link.position(1)] = link.probability();
    }
    with_wide_vectors([&] {
      for (int side : {0, 1}) {
        set_fits(side, tension ? 0 : kCrowding, last_links);
        tension ? trellises_[side].pick_near_diagonal(*tension) : trellises_[side].pick_by_jumps();
      }
    });
  }

  // A fit is p(word | partner) / p(word). The links of the two words are backed by those of their
  // stems, and these by a nearly even distribution, which draws rare words to each other.
  void set_fits(int side, float crowding, Span<const SoftLink> last_links) {
    std::vector<Word>&words = words_[side], &partners = words_[!side];
    Trellis& trellis = trellises_[side];
    trellis.reset(words.size(), partners.size());
    const float word_prior = std::clamp(model_.word_types[side] / 500.0f, 0.5f, 30.0f);
    const float stem_prior = 3.3f * word_prior;
    const float added = !is_counted_, left_out = is_counted_;

    strangers_.clear();
    for (Word& partner : partners) {
      const auto others = [&](const Lexicon& lexicon, uint32_t id) {
        return std::max(links(lexicon.usage_of(id, !side).weight) - left_out * partner.taken, 0.0f);
      };
      partner.word_norm =
          1 / ((others(model_.words, partner.id) + word_prior) * (1 + crowding * partner.taken));
      partner.stem_norm = partner.word_norm / (others(model_.stems, partner.stem) + stem_prior);
      strangers_.push_back(partner.stem_norm);
    }

    const float tokens = model_.tokens[side] + 1, stems = model_.stem_types[side] + 1;
    for (size_t at = 0; at < words.size(); ++at) {
      Word& word = words[at];
      const Usage usage = model_.words.usage_of(word.id, side);
      const float frequency = std::max(usage.frequency + added, 1.0f);
      const float of_stem = model_.stems.usage_of(word.stem, side).frequency + added;
      word.word_gain = tokens / frequency;
      word.stem_gain = word_prior * tokens / std::max(of_stem, 1.0f);
      const float guess = word.stem_gain * stem_prior * (0.9f / stems + 0.1f * of_stem / tokens);
      float* const fits = trellis.fits(at);
      for (size_t other = 0; other < partners.size(); ++other)
        fits[other] = guess * strangers_[other];

      const float alone = frequency - 1 - (links(usage.weight) - left_out * word.taken);
      trellis.alone(at) = kAloneFit * (std::max(alone, 0.0f) + kPriorOfAlone * kUsuallyAlone) /
                          (frequency - 1 + kPriorOfAlone);
    }

    for (const auto& [at, word_links, stem_links] : acquaintances_) {
      const Word &word = words[at[side]], &partner = partners[at[!side]];
      const float own = left_out * own_[at[0] * words_[1].size() + at[1]];
      trellis.fits(at[side])[at[!side]] +=
          std::max(word_links - own, 0.0f) * word.word_gain * partner.word_norm +
          std::max(stem_links - own, 0.0f) * word.stem_gain * partner.stem_norm;
    }
    for (const SoftLink link : last_links) {  // a word does not crowd itself
      const float taken = partners[link.position(!side)].taken;
      trellis.fits(link.position(side))[link.position(!side)] *=
          (1 + crowding * taken) / (1 + crowding * (taken - link.probability()));
    }
  }

  // The product of the two directions. Without jumps they are too unsure, and its root is taken.
  void agree(bool by_jumps, uint32_t least, float& pooled, std::vector<SoftLink>& links) const {
    float pool = pooled;
    for (uint32_t i = 0; i < words_[0].size(); ++i) {
      const float* const of_source = trellises_[0].posteriors(i);
      for (uint32_t j = 0; j < words_[1].size(); ++j) {
        const float both = of_source[j] * trellises_[1].posteriors(j)[i];
        const float weight = (by_jumps ? both : std::sqrt(both)) * kSureWeight;
        if (weight >= least) {
          links.emplace_back(i, j, static_cast<uint32_t>(weight + 0.5f));
        } else if ((pool += weight) >= least) {
          links.emplace_back(i, j, least);
          pool -= least;
        }
      }
    }
    pooled = pool;
  }

  // By the mean of the two directions.
  void add_likeliest(int side, Sides<size_t> start, Points& points) const {
    for (size_t word = 0; word < words_[side].size(); ++word) {
      Sides<size_t> best{};
      float most = 0;
      for (size_t other = 0; other < words_[!side].size(); ++other) {
        const float sum =
            trellises_[side].posteriors(word)[other] + trellises_[!side].posteriors(other)[word];
        if (sum > most) most = sum, best[side] = word, best[!side] = other;
      }
      if (most > 2 * kLeastChosen) points.emplace_back(start[0] + best[0], start[1] + best[1]);
    }
  }

  const LinkModel& model_;
  Sides<Trellis> trellises_;  // by the side that picks
  bool is_counted_ = false;
  Sides<std::vector<Word>> words_;
  Points candidates_;
  std::vector<Acquaintance> acquaintances_;
  std::vector<float> own_, strangers_;
};

}  // namespace mosescompat::alignment
