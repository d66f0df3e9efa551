// Strings to dense ids and back.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "common/arena.hh"
#include "common/hash.hh"
#include "common/hash_index.hh"

namespace mosescompat {

// Ids count from 0 in order of first sight. Owns its text. Const use is safe from many threads.
class Vocabulary {
 public:
  static constexpr uint32_t kAbsent = HashIndex::kAbsent;

  uint32_t find(std::string_view text) const {
    return index_.find(hash_text(text), [&](uint32_t id) { return texts_[id] == text; });
  }

  uint32_t intern(std::string_view text) {
    const uint32_t id = index_.find_or_insert(hash_text(text), size(),
                                              [&](uint32_t id) { return texts_[id] == text; });
    if (id == size()) texts_.push_back(storage_.copy_text(text));
    return id;
  }

  std::string_view operator[](uint32_t id) const { return texts_[id]; }
  uint32_t size() const { return static_cast<uint32_t>(texts_.size()); }

  void clear() {
    index_.clear();
    texts_.clear();
    storage_.reset();
  }

 private:
  HashIndex index_;
  std::vector<std::string_view> texts_;
  Arena storage_;
};

}  // namespace mosescompat
