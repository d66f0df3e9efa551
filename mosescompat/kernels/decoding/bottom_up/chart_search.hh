// Bottom-up search: matchers propose rules for each span, and cube pruning fills it.
#pragma once

#include <memory>

#include "decoding/search.hh"

namespace mosescompat {

// The input is text that begins with <s> and ends with </s>.
std::unique_ptr<Search> make_chart_search(Workspace& workspace);

}  // namespace mosescompat
