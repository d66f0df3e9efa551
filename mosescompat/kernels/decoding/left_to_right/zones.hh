// Whether walls and zones let a hypothesis translate a range next.
#pragma once

#include "decoding/input.hh"
#include "decoding/left_to_right/progress.hh"

namespace mosescompat {

// A phrase that leaves words behind may not reach past a wall that follows them.
inline bool jumps_a_wall(const std::vector<uint32_t>& walls, uint32_t first_gap, Range next) {
  return first_gap < next.begin &&
         std::any_of(
             walls.begin(), walls.end(),
             [&](uint32_t wall) { return first_gap < wall && wall < next.end; });
}

inline bool breaks_zone(const Input::Zone& zone, const Progress& from, Range next,
                        int distortion_limit) {
  const Coverage& coverage = from.coverage;
  const Range range = zone.range;
  if (coverage.all(range)) return false;
  if (!range.overlaps(next)) return coverage.any(range);
  // Having finished the zone, the hypothesis must still be able to return to its first gap.
  if (next.begin != from.first_gap && distortion_limit >= 0 &&
      range.end - from.first_gap > static_cast<uint32_t>(distortion_limit)) {
    return true;
  }
  const uint32_t first_gap = coverage.find(false, range);
  if (next.end > range.end) return first_gap < next.begin;
  return jumps_a_wall(zone.walls, first_gap, next);
}

// Whether a wall or the edge of a zone stands inside the range. No phrase with gaps may span one.
inline bool divides_markup(const Input& input, Range range) {
  const auto is_inside = [&](uint32_t at) { return range.begin < at && at < range.end; };
  return std::any_of(input.walls.begin(), input.walls.end(), is_inside) ||
         std::any_of(input.zones.begin(), input.zones.end(), [&](const Input::Zone& zone) {
           return is_inside(zone.range.begin) || is_inside(zone.range.end) ||
                  std::any_of(zone.walls.begin(), zone.walls.end(), is_inside);
         });
}

inline bool markup_allows(const Input& input, const Progress& from, Range next,
                          int distortion_limit) {
  if (jumps_a_wall(input.walls, from.first_gap, next)) return false;
  const bool monotone = from.covered == from.first_gap && next.begin == from.first_gap;
  return monotone ||
         std::none_of(input.zones.begin(), input.zones.end(), [&](const Input::Zone& zone) {
           return breaks_zone(zone, from, next, distortion_limit);
         });
}

}  // namespace mosescompat
