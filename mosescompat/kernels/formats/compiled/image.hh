// The bytes of a table, in memory or on disk: see formats/compiled-table.md.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/byte_reader.hh"
#include "formats/compiled/byte_writer.hh"

namespace mosescompat::compiled {

// The last bytes of the body.
struct Directory {
  uint64_t root = 0;          // where the root node is
  uint64_t symbol_ends = 0;   // where symbol_count + 1 offsets delimit the symbols' texts
  uint64_t symbol_slots = 0;  // where the hash table over those texts is
  uint64_t slot_count = 0;    // a power of two
  uint64_t rule_count = 0;
  uint64_t non_gnf_count = 0;
  uint32_t symbol_count = 0;
  uint32_t score_count = 0;
  uint32_t is_hierarchical = 0;
  uint32_t gaps = 0;  // the sides on which some rule has several blocks
};
constexpr uint32_t kTargetGaps = 1, kSourceGaps = 2;
static_assert(sizeof(Directory) == 64);

constexpr size_t kBlockBytes = 1 << 14;  // each block of the body has a checksum

// Part of the file format, unlike common/hash.hh. Serves for checksums and for finding symbols.
inline uint32_t stable_hash(std::string_view bytes) {
  uint64_t hash = bytes.size();
  const auto absorb = [&](uint64_t word) {
    hash = (hash ^ word) * 0x9e3779b97f4a7c15ULL;
    hash ^= hash >> 32;
  };
  for (; bytes.size() >= 8; bytes.remove_prefix(8)) absorb(load<uint64_t>(bytes.data()));
  uint64_t last = 0;
  std::copy(bytes.begin(), bytes.end(), reinterpret_cast<char*>(&last));
  absorb(last);
  return static_cast<uint32_t>(hash);
}

// Streams a body to a sink, and then its checksums.
class ImageWriter {
 public:
  using Sink = std::function<void(std::string_view)>;

  explicit ImageWriter(Sink sink) : sink_(std::move(sink)) {}

  uint64_t offset() const { return flushed_ + buffer_.size(); }

  // Where to append the next piece.
  TextBuffer& next() {
    if (buffer_.size() >= kFlushBytes) flush(buffer_.size() - buffer_.size() % kBlockBytes);
    return buffer_;
  }

  // Gives the size of the body.
  uint64_t finish() {
    flush(buffer_.size());
    sink_(checksums_.view());
    return flushed_;
  }

 private:
  static constexpr size_t kFlushBytes = 1 << 19;

  void flush(size_t size) {
    const std::string_view bytes = buffer_.view().substr(0, size);
    for (size_t at = 0; at < size; at += kBlockBytes) {
      append_raw(checksums_, stable_hash(bytes.substr(at, kBlockBytes)));
    }
    sink_(bytes);
    const std::string rest(buffer_.view().substr(size));
    buffer_.clear();
    buffer_ << rest;
    flushed_ += size;
  }

  Sink sink_;
  TextBuffer buffer_, checksums_;
  uint64_t flushed_ = 0;
};

// Hands out pieces of a body. A block is compared with its checksum when it is first used, so
// opening reads next to nothing, and yet no damaged byte reaches a search.
class Image {
 public:
  // An image that never left memory is `trusted`, and skips the checksums.
  Image(ByteReader file, uint64_t body_size, bool trusted)
      : name_(file.file()), body_(file.take(body_size)) {
    const uint64_t blocks = (body_size + kBlockBytes - 1) / kBlockBytes;
    checksums_ = file.take(blocks * sizeof(uint32_t)).data();
    file.require(file.done());
    if (!trusted) verified_ = std::vector<std::atomic<bool>>(blocks);
  }

  std::string_view name() const { return name_; }
  uint64_t size() const { return body_.size(); }

  std::string_view piece(uint64_t offset, uint64_t size) const {
    if (offset > body_.size() || size > body_.size() - offset) throw_damaged(name_);
    if (!verified_.empty()) verify(offset, offset + size);
    return {body_.data() + offset, size};
  }

  template <class T>
  T at(uint64_t offset) const {
    return load<T>(piece(offset, sizeof(T)).data());
  }

 private:
  void verify(uint64_t begin, uint64_t end) const {
    for (uint64_t block = begin / kBlockBytes; block * kBlockBytes < end; ++block) {
      if (verified_[block].load(std::memory_order_relaxed)) continue;
      const auto expected = load<uint32_t>(checksums_ + block * sizeof(uint32_t));
      if (stable_hash(body_.substr(block * kBlockBytes, kBlockBytes)) != expected) {
        throw_damaged(name_);
      }
      verified_[block].store(true, std::memory_order_relaxed);
    }
  }

  std::string_view name_, body_;
  const char* checksums_;
  mutable std::vector<std::atomic<bool>> verified_;
};

}  // namespace mosescompat::compiled
