// Bump allocation for objects that all die together.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string_view>
#include <type_traits>
#include <vector>

#include "common/span.hh"

namespace mosescompat {

// Addresses stay valid until reset(). Runs no destructors.
class Arena {
 public:
  // Uninitialised room for `count` objects.
  template <class T>
  T* allocate(size_t count = 1) {
    static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= alignof(std::max_align_t));
    const size_t bytes = count * sizeof(T);
    size_t at = (used_ + alignof(T) - 1) & ~(alignof(T) - 1);
    if (at + bytes > capacity_) {
      start_block(bytes);
      at = 0;
    }
    used_ = at + bytes;
    return reinterpret_cast<T*>(block_ + at);
  }

  template <class T>
  T* make(const T& value) {
    return new (allocate<T>()) T(value);
  }

  template <class Container>
  auto copy(const Container& items) {
    using T = std::remove_cv_t<std::remove_pointer_t<decltype(items.data())>>;
    T* data = allocate<T>(items.size());
    std::uninitialized_copy(items.begin(), items.end(), data);
    return Span<T>(data, items.size());
  }

  std::string_view copy_text(std::string_view text) { return {copy(text).data(), text.size()}; }

  // Forgets every object, and keeps the blocks for the next ones.
  void reset() { next_block_ = used_ = capacity_ = bytes_in_use_ = 0; }

  size_t bytes_in_use() const { return bytes_in_use_; }

 private:
  static constexpr size_t kBlockBytes = 1 << 16;
  struct Block {
    std::unique_ptr<char[]> bytes;
    size_t size = 0;
  };

  void start_block(size_t at_least) {
    if (next_block_ == blocks_.size()) blocks_.emplace_back();
    Block& block = blocks_[next_block_++];
    if (block.size < at_least) {
      const size_t size = std::max(at_least, kBlockBytes);
      block = {std::unique_ptr<char[]>(new char[size]), size};
    }
    block_ = block.bytes.get();
    capacity_ = block.size;
    bytes_in_use_ += block.size;
  }

  std::vector<Block> blocks_;
  char* block_ = nullptr;
  size_t next_block_ = 0, used_ = 0, capacity_ = 0, bytes_in_use_ = 0;
};

}  // namespace mosescompat
