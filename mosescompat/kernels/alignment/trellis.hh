// One direction of an alignment: each word of one side picks a partner on the other, or none.
//
// All sums have a fixed order, and nothing comes from the maths library, so the result is the same
// on every processor and with vectors of any width.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>
#include <vector>

#include "alignment/link_counter.hh"

namespace mosescompat::alignment {

class Trellis {
 public:
  explicit Trellis(const JumpCounts& counts) {
    constexpr float kEvenShare = 0.03;
    float total = 0;
    for (int distance = -kFarJump; distance <= kFarJump; ++distance) {
      // A small corpus is taken to keep its order, until it shows otherwise.
      const float prior = 8.0f / (1 + (distance - 1) * (distance - 1));
      const float seen = static_cast<float>(counts[jump_index(distance)]);
      total += jump_odds_[jump_index(distance)] = seen / (kSureWeight * kSureWeight) + prior;
    }
    for (float& odds : jump_odds_) {
      odds = (1 - kEvenShare) * odds / total + kEvenShare / jump_odds_.size();
    }
  }

  // Then set how well each word fits each partner, and how well it does without.
  void reset(int words, int partners) {
    words_ = words, partners_ = partners;
    width_ = (partners + kLanes) / kLanes * kLanes;
    fits_.assign(words * width_, 0);
    alone_.resize(words);
    posteriors_.resize(words * width_);
    std::fill_n(row(is_partner_) + 1, partners, 1.0f);
  }

  float* fits(int word) { return &fits_[word * width_ + 1]; }
  float& alone(int word) { return alone_[word]; }

  // The probability of each partner, after one of the two calls below.
  const float* posteriors(int word) const { return &posteriors_[word * width_ + 1]; }

  // Each word picks by itself, and prefers partners near the diagonal (Dyer et al. 2013).
  void pick_near_diagonal(float tension) {
    const float slope = tension / 12;
    float *const near = row(scratch_, 2), *const places = near + width_;
    for (int at = 0; at < width_; ++at) places[at] = (at - 0.5f) / partners_;
    for (int word = 0; word < words_; ++word) {
      const float place = (word + 0.5f) / words_;
      for (int at = 0; at < width_; ++at) {
        const float base = 1 - std::abs(places[at] - place) * slope, cube = base * base * base;
        near[at] = (cube * cube) * (cube * cube);  // about exp(-tension * distance)
      }
      const float* const fits = &fits_[word * width_];
      const float scale = 1 / (dot(near, fits) + sum(near) * alone_[word]);
      float* const out = &posteriors_[word * width_];
      for (int at = 0; at < width_; ++at) out[at] = near[at] * fits[at] * scale;
    }
  }

  // Each word jumps from the last partner that was picked (Vogel et al. 1996; Och and Ney 2003).
  // Or it makes a detour to any partner, and the next word jumps as if it had none. So a word that
  // has moved far by itself, as German verbs do, need not pay for two long jumps.
  void pick_by_jumps() {
    const float detour = kDetours / partners_;
    for (int word = 0; word < words_; ++word) alone_[word] += detour * sum(&fits_[word * width_]);
    lay_out_jumps();
    forward();
    backward();
    for (int word = 0; word < words_; ++word) {
      float* const linked = &posteriors_[word * width_];
      const float share = std::max(1 - sum(linked), 0.0f) * detour / alone_[word];
      for (int at = 0; at < width_; ++at) linked[at] += share * fits_[word * width_ + at];
    }
  }

 private:
  static constexpr float kDetours = 0.01;

  // A row has a place for the start of the sentence, one for each partner, and zeros to fill up.
  static constexpr int kLanes = 8;
  using Lanes = float __attribute__((vector_size(kLanes * sizeof(float))));

  float* row(std::vector<float>& storage, int rows = 1) const {
    storage.assign(rows * width_, 0);
    return storage.data();
  }

  // Both are indexed by a distance of either sign.
  float* ahead() { return &jumps_[width_]; }
  float* behind() { return &jumps_[3 * width_ + 1]; }

  void lay_out_jumps() {
    jumps_.resize(4 * width_ + 2);
    for (int distance = -width_; distance <= width_; ++distance) {
      // The far jumps share their probability, in parts that fall with the square of the distance.
      const float part =
          std::abs(distance) < kFarJump ? 1 : (kFarJump - 0.5f) / (distance * distance - 0.25f);
      ahead()[distance] = behind()[-distance] = jump_odds_[jump_index(distance)] * part;
    }
    float* const norms = row(norms_);
    double total = 0;
    for (int to = 1; to <= partners_; ++to) total += ahead()[to];
    for (int from = 0; from <= partners_; ++from) {
      norms[from] = 1 / total;
      total += double{ahead()[-from]} - ahead()[partners_ - from];
    }
  }

  // Leaves in a row of `posteriors_` the share of the paths so far that link its word there.
  void forward() {
    constexpr float kLeast = 1e-15;  // keeps clear of subnormal numbers, which are slow
    float *const leaving = row(scratch_), *last = row(last_partners_, words_ + 1);
    last[0] = 1;
    for (int word = 0; word < words_; ++word, last += width_) {
      float *const linked = &posteriors_[word * width_], *const next = last + width_;
      const float* const fits = &fits_[word * width_];
      for (int at = 0; at < width_; ++at) leaving[at] = last[at] * norms_[at];
      spread(leaving, ahead(), linked);
      const float scale = 1 / (dot(linked, fits) + alone_[word]), stays = alone_[word] * scale;
      for (int at = 0; at < width_; ++at) {
        linked[at] *= fits[at] * scale;
        next[at] = linked[at] + last[at] * stays + kLeast;
      }
    }
  }

  void backward() {
    float *const future = row(scratch_, 3), *const arriving = future + width_;
    float* const jumping = arriving + width_;
    for (int at = 0; at <= partners_; ++at) future[at] = ahead()[partners_ + 1 - at];
    for (int word = words_ - 1; word >= 0; --word) {
      float* const linked = &posteriors_[word * width_];
      const float* const fits = &fits_[word * width_];
      const float scale = 1 / dot(&last_partners_[(word + 1) * width_], future);
      for (int at = 0; at < width_; ++at) {
        linked[at] *= future[at] * scale;
        arriving[at] = fits[at] * (future[at] * scale);
      }
      spread(arriving, behind(), jumping);
      const float stays = alone_[word] * scale;
      for (int at = 0; at < width_; ++at)
        future[at] = jumping[at] * norms_[at] + future[at] * stays;
    }
  }

  // out[to] is the sum of in[from] * jumps[to - from].
  void spread(const float* in, const float* jumps, float* out) const {
    for (int to = 0; to < width_; to += kLanes) {
      Lanes sums[4] = {}, lanes;  // several, so that an addition need not wait for the last
      for (int from = 0; from <= partners_; from += 4) {
        for (int step = 0; step < 4; ++step) {
          std::memcpy(&lanes, jumps + to - from - step, sizeof lanes);
          sums[step] += in[from + step] * lanes;
        }
      }
      lanes = (sums[0] + sums[1]) + (sums[2] + sums[3]);
      std::memcpy(out + to, &lanes, sizeof lanes);
    }
  }

  float dot(const float* first, const float* second) const {
    Lanes s = {}, a, b;
    for (int at = 0; at < width_; at += kLanes) {
      std::memcpy(&a, first + at, sizeof a);
      std::memcpy(&b, second + at, sizeof b);
      s += a * b;
    }
    return ((s[0] + s[4]) + (s[1] + s[5])) + ((s[2] + s[6]) + (s[3] + s[7]));
  }

  float sum(const float* values) const { return dot(values, is_partner_.data()); }

  std::array<float, 2 * kFarJump + 1> jump_odds_;
  int words_ = 0, partners_ = 0, width_ = 0;
  std::vector<float> fits_, alone_, posteriors_, last_partners_, jumps_, norms_, scratch_;
  std::vector<float> is_partner_;
};

}  // namespace mosescompat::alignment
