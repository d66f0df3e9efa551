// The .minlexr file that Moses's processLexicalTableMin writes.
#pragma once

#include <string>
#include <vector>

#include "formats/binarised/binarised_table.hh"
#include "formats/binarised/compact_index.hh"

namespace mosescompat::binarised {

class CompactReorderingTable final : public BinarisedTable {
 public:
  CompactReorderingTable(const CompactIndex::Parts& index, size_t score_count,
                         std::vector<HuffmanCode> score_codes)
      : BinarisedTable(score_count), index_(index), score_codes_(std::move(score_codes)) {}

  Node root() const override { return 0; }
  Node step(Node, SymbolId) const override { refuse_as_trie(); }
  void rules(Node, std::vector<TableRule>&, Arena&) const override { refuse_as_trie(); }

  bool is_hashed_by_pair() const override { return true; }

  const float* hashed_scores(std::string_view source, std::string_view target,
                             Arena& scratch) const override {
    std::string key = std::string(source).append(kKeyEnd);
    if (!target.empty()) key.append(target).append(kKeyEnd);
    auto record = index_.find(key);
    return record ? read_scores(*record, score_codes_, score_count(), scratch).data() : nullptr;
  }

 private:
  [[noreturn]] void refuse_as_trie() const {
    throw BadInput(std::string(index_.file()) + ": a .minlexr table can be asked only for a pair");
  }

  const CompactIndex index_;
  const std::vector<HuffmanCode> score_codes_;
};

}  // namespace mosescompat::binarised
