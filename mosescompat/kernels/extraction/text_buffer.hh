// Text that grows by many tiny pieces. Unlike std::string's, its appends are inlined.
#pragma once

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <memory>
#include <string_view>

namespace mosescompat {

class TextBuffer {
 public:
  [[gnu::always_inline]] TextBuffer& operator<<(std::string_view text) {
    std::copy(text.begin(), text.end(), extend(text.size()));
    return *this;
  }

  TextBuffer& operator<<(char c) {
    *extend(1) = c;
    return *this;
  }

  TextBuffer& operator<<(int64_t number) {
    char digits[24];
    return *this << std::string_view(digits,
                                     std::to_chars(digits, std::end(digits), number).ptr - digits);
  }

  TextBuffer& operator<<(int number) {
    return number >= 0 && number < 10 ? *this << char('0' + number) : *this << int64_t{number};
  }

  std::string_view view() const { return {bytes_.get(), size_}; }
  size_t size() const { return size_; }
  void truncate(size_t size) { size_ = size; }
  void clear() { size_ = 0; }

 private:
  char* extend(size_t count) {
    if (size_ + count > capacity_) grow(size_ + count);
    size_ += count;
    return bytes_.get() + size_ - count;
  }

  [[gnu::noinline]] void grow(size_t at_least) {
    std::unique_ptr<char[]> larger(new char[2 * at_least]);
    std::copy_n(bytes_.get(), size_, larger.get());
    bytes_ = std::move(larger);
    capacity_ = 2 * at_least;
  }

  std::unique_ptr<char[]> bytes_;
  size_t size_ = 0, capacity_ = 0;
};

}  // namespace mosescompat
