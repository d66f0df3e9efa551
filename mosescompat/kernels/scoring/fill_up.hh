// The line-by-line steps of adding phrase pairs to a rule table (Huck, Hoang and Koehn 2014).
//
// A claim is the line `SOURCE ||| TARGET |||` with the sides of a rule that has only words, without
// their labels. Sorted among phrase pairs, it comes just before the one that it rules out.
#pragma once

#include <string>
#include <string_view>

namespace mosescompat::scoring {

struct MarkedRules {
  std::string rules, claims;
};

// Gives each rule, which must have `scores` scores, the one that says "syntactic".
MarkedRules mark_rules(std::string_view chunk, size_t scores);

// Gives each phrase pair, which must have `scores` scores, `padding` neutral ones and then the one
// that says "non-syntactic".
std::string mark_phrases(std::string_view chunk, size_t scores, size_t padding);

// From whole source groups of sorted claims and marked phrase pairs: the unclaimed ones, as rules.
std::string label_unclaimed(std::string_view chunk);

}  // namespace mosescompat::scoring
