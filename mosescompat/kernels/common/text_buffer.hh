// Text that grows by many tiny pieces. Unlike std::string's, its appends are inlined.
#pragma once

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <memory>
#include <string_view>

#include "common/numbers.hh"

namespace mosescompat {

class TextBuffer {
 public:
  [[gnu::always_inline]] TextBuffer& operator<<(std::string_view text) {
    return end_at(std::copy(text.begin(), text.end(), room_for(text.size())));
  }

  TextBuffer& operator<<(char c) {
    char* end = room_for(1);
    *end = c;
    return end_at(end + 1);
  }

  TextBuffer& operator<<(int64_t number) {
    char* end = room_for(kNumberRoom);
    return end_at(std::to_chars(end, end + kNumberRoom, number).ptr);
  }

  TextBuffer& operator<<(int number) {
    return number >= 0 && number < 10 ? *this << char('0' + number) : *this << int64_t{number};
  }

  // With six digits: see write_number.
  TextBuffer& operator<<(double number) {
    return end_at(write_number(room_for(kNumberRoom), number));
  }

  std::string_view view() const { return {bytes_.get(), size()}; }
  size_t size() const { return end_ - bytes_.get(); }
  void truncate(size_t size) { end_ = bytes_.get() + size; }
  void clear() { truncate(0); }

  [[gnu::noinline]] void reserve(size_t capacity) {
    if (capacity <= size_t(limit_ - bytes_.get())) return;
    std::unique_ptr<char[]> larger(new char[capacity]);
    end_ = std::copy(bytes_.get(), end_, larger.get());
    limit_ = larger.get() + capacity;
    bytes_ = std::move(larger);
  }

 private:
  // The end of the text, with room for `count` bytes after it.
  char* room_for(size_t count) {
    if (count > size_t(limit_ - end_)) reserve(2 * (size() + count));
    return end_;
  }

  TextBuffer& end_at(char* end) {
    end_ = end;
    return *this;
  }

  std::unique_ptr<char[]> bytes_;
  char *end_ = nullptr, *limit_ = nullptr;
};

}  // namespace mosescompat
