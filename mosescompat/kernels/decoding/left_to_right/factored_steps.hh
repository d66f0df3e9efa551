// The later steps of a factored decoding path (Koehn and Hoang 2007). Each adds factors to the
// target words of partial rules; factors that both already have must agree.
#pragma once

#include <vector>

#include "decoding/table_reader.hh"

namespace mosescompat {

// Pairs each partial rule with each translation of the same length.
std::vector<Rule> translate_factors(const std::vector<Rule>& partial,
                                    const std::vector<Rule>& translations, Workspace& workspace);

// Expands each word by a generation table. A rule with a word that the table lacks is lost.
std::vector<Rule> generate_factors(const std::vector<Rule>& partial, TableReader& reader,
                                   Workspace& workspace);

}  // namespace mosescompat
