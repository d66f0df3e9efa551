// The tokens that pop_token would give, for loops that take them all. It looks at many bytes at
// once, so the processor need not guess where each token ends.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>

#include "common/text.hh"

#ifdef __SSE2__  // which every x86-64 processor has
#include <emmintrin.h>
#endif

namespace mosescompat {

// Bit i is set if byte i is a blank. Takes at most 64 bytes.
inline uint64_t blank_bits(std::string_view text) {
  uint64_t bits = 0;
#ifdef __SSE2__
  if (text.size() >= 16) {
    for (size_t step = 0; step < 64; step += 16) {
      const size_t at = std::min(step, text.size() - 16);
      const __m128i bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(text.data() + at));
      const __m128i blanks = _mm_or_si128(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(' ')),
                                          _mm_cmpeq_epi8(bytes, _mm_set1_epi8('\t')));
      bits |= static_cast<uint64_t>(_mm_movemask_epi8(blanks)) << at;
    }
    return bits;
  }
#endif
  for (size_t i = 0; i < text.size(); ++i) bits |= uint64_t{is_blank(text[i])} << i;
  return bits;
}

template <class Visit>
void for_each_token(std::string_view text, Visit&& visit) {
  const char* begin = text.data();
  for (size_t at = 0; at <= text.size(); at += 64) {
    const std::string_view window = text.substr(at, 64);
    uint64_t ends = blank_bits(window);
    if (window.size() < 64) ends |= uint64_t{1} << window.size();
    for (; ends != 0; ends &= ends - 1) {
      const char* end = window.data() + __builtin_ctzll(ends);
      if (end != begin) visit(std::string_view(begin, end - begin));
      begin = end + 1;
    }
  }
}

}  // namespace mosescompat
