// A probing table under construction.
#pragma once

#include <sys/mman.h>

#include <memory>
#include <new>

#include "lm/probing_table.hh"

namespace mosescompat::lm {

// Zeroed memory that costs nothing until it is touched. Copies share it.
class Pages {
 public:
  explicit Pages(size_t size) : size_(size) {
    size = std::max<size_t>(size, 1);
    void* data = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (data == MAP_FAILED) throw std::bad_alloc();
    data_.reset(static_cast<char*>(data), [size](char* data) { munmap(data, size); });
#ifdef MADV_HUGEPAGE
    madvise(data, size, MADV_HUGEPAGE);  // random probes would otherwise miss the TLB each time
#endif
  }

  char* data() const { return data_.get(); }
  size_t size() const { return size_; }

 private:
  std::shared_ptr<char> data_;
  size_t size_;
};

// Always has the size that KenLM would give a table of capacity() entries.
class GrowingTable {
 public:
  GrowingTable(uint64_t capacity, float multiplier, size_t bucket_bytes)
      : capacity_(capacity),
        multiplier_(multiplier),
        bucket_bytes_(bucket_bytes),
        pages_(bucket_count(capacity, multiplier) * bucket_bytes),
        view_(pages_, bucket_bytes) {}

  uint64_t capacity() const { return capacity_; }
  const Pages& pages() const { return pages_; }
  const ProbingTable& view() const { return view_; }

  // Two cache lines, as probes often run into the next. Unless it is inlined, GCC drops a call
  // that only prefetches.
  [[gnu::always_inline]] void prefetch(uint64_t key) const {
    const uint64_t home = view_.home(key);
    __builtin_prefetch(view_[home]);
    __builtin_prefetch(view_[std::min(home + 4, view_.size())]);
  }

  // The bytes after the key, or null. Valid until the next insert().
  char* find(uint64_t key) const {
    const uint64_t bucket = view_.probe(key);
    return view_.vacant(bucket) ? nullptr : writable(bucket) + kKeyBytes;
  }

  // As find(), for a key that was not there.
  char* insert(uint64_t key) {
    if (++entries_ > std::max(capacity_, view_.size() * 9 / 10)) grow();
    char* bucket = writable(view_.probe(key));
    store(bucket, key);
    return bucket + kKeyBytes;
  }

 private:
  char* writable(uint64_t bucket) const { return pages_.data() + bucket * bucket_bytes_; }

  void grow() {
    GrowingTable larger(entries_ + entries_ / 4, multiplier_, bucket_bytes_);
    for (uint64_t bucket = 0; bucket < view_.size(); ++bucket) {
      if (view_.vacant(bucket)) continue;
      const uint64_t target = larger.view_.probe(load<uint64_t>(view_[bucket]));
      std::memcpy(larger.writable(target), view_[bucket], bucket_bytes_);
    }
    larger.entries_ = entries_;
    *this = std::move(larger);
  }

  uint64_t capacity_, entries_ = 0;
  float multiplier_;
  size_t bucket_bytes_;
  Pages pages_;
  ProbingTable view_;
};

}  // namespace mosescompat::lm
