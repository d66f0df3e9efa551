// Lines in the order of `LC_ALL=C sort`. Every line, the last too, ends in a newline.
#pragma once

#include <string_view>
#include <vector>

namespace mosescompat::scoring {

// Both write as many bytes to `out` as they are given.
void sort_lines(std::string_view chunk, char* out);
void merge_lines(const std::vector<std::string_view>& sorted_chunks, char* out);

}  // namespace mosescompat::scoring
