// What a search sees of a back-off n-gram model, however it is stored.
#pragma once

#include <cstdint>
#include <string_view>

namespace mosescompat {

// Immutable, so safe from many threads. Scores are log10, as in ARPA files.
class NgramModel {
 public:
  using WordId = uint32_t;
  static constexpr WordId kUnknown = 0;
  static constexpr int kMaxOrder = 32;

  // The longest n-gram of the model that ends a word sequence. The last two members allow the
  // state minimisation of Heafield et al. (2011), and agree with KenLM's.
  struct Match {
    float log10_prob;   // of that n-gram alone: the caller adds the back-offs of longer contexts
    uint8_t length;     // its words, at least 1
    uint8_t kept;       // how many of its last words can matter to a later word; below the order
    bool extends_left;  // it spans all the words given, and some longer n-gram ends with it
  };

  virtual ~NgramModel() = default;

  virtual int order() const = 0;
  virtual WordId find_word(std::string_view text) const = 0;

  // `reversed` holds a word and then its context, nearest first: 1 to order() words in all.
  // For i below the result's `kept`, backoffs[i] becomes the back-off of the last i + 1 words.
  // `backoffs` has room for order() values. Throws BadInput on meeting damage in a binary file.
  virtual Match match(const WordId* reversed, int count, float* backoffs) const = 0;
};

}  // namespace mosescompat
