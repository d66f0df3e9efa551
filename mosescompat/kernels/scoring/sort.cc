#include "scoring/sort.hh"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <stdexcept>

#include "common/text.hh"

namespace mosescompat::scoring {
namespace {

struct KeyedLine {
  uint64_t key;
  std::string_view text;
};

constexpr size_t kKeyBytes = 7;

// Seven bytes of `text` from `depth` on, then how many there are: keys are ordered as texts are.
uint64_t key_at(std::string_view text, size_t depth) {
  const size_t left = text.size() - depth;
  unsigned char bytes[8] = {};
  if (left >= sizeof bytes) {
    std::memcpy(bytes, text.data() + depth, sizeof bytes);
  } else {
    std::memcpy(bytes, text.data() + depth, left);
  }
  bytes[kKeyBytes] = std::min(left, kKeyBytes);
  uint64_t key = 0;
  for (unsigned char byte : bytes) key = key << 8 | byte;
  return key;
}

// Rules share long beginnings. Sorting by a few bytes at a time reads each of those bytes once, and
// compares only numbers that lie side by side in memory.
void sort_by_keys(std::vector<KeyedLine>& lines) {
  struct Tie {
    KeyedLine *begin, *end;
    size_t depth;  // bytes that these lines share
  };
  std::vector<Tie> ties{{lines.data(), lines.data() + lines.size(), 0}};
  while (!ties.empty()) {
    const auto [begin, end, depth] = ties.back();
    ties.pop_back();
    for (KeyedLine* line = begin; line != end; ++line) line->key = key_at(line->text, depth);
    const auto less = [](const KeyedLine& a, const KeyedLine& b) { return a.key < b.key; };
    if (!std::is_sorted(begin, end, less)) std::sort(begin, end, less);
    for (KeyedLine *first = begin, *last = begin; first != end; first = last) {
      while (last != end && last->key == first->key) ++last;
      const bool goes_on = (first->key & 0xff) == kKeyBytes;
      if (last - first > 1 && goes_on) ties.push_back({first, last, depth + kKeyBytes});
    }
  }
}

char* write_line(std::string_view line, char* out) {
  return std::copy_n(line.data(), line.size() + 1, out);
}

void require_whole_lines(std::string_view chunk) {
  if (!chunk.empty() && chunk.back() != '\n') throw std::invalid_argument("unfinished line");
}

}  // namespace

void sort_lines(std::string_view chunk, char* out) {
  require_whole_lines(chunk);
  std::vector<KeyedLine> lines;
  while (!chunk.empty()) lines.push_back({0, pop_line(chunk)});
  sort_by_keys(lines);
  for (const KeyedLine& line : lines) out = write_line(line.text, out);
}

void merge_lines(const std::vector<std::string_view>& sorted_chunks, char* out) {
  std::vector<std::string_view> lines;
  std::vector<size_t> starts;
  for (std::string_view chunk : sorted_chunks) {
    require_whole_lines(chunk);
    starts.push_back(lines.size());
    while (!chunk.empty()) lines.push_back(pop_line(chunk));
  }
  const auto start = [&](size_t chunk) {
    return chunk < starts.size() ? lines.begin() + starts[chunk] : lines.end();
  };
  for (size_t width = 1; width < starts.size(); width *= 2) {
    for (size_t i = 0; i + width < starts.size(); i += 2 * width) {
      std::inplace_merge(start(i), start(i + width), start(i + 2 * width));
    }
  }
  for (std::string_view line : lines) out = write_line(line, out);
}

}  // namespace mosescompat::scoring
