// Bottom-up search for grammars whose source sides have one block.
#pragma once

#include <memory>

#include "decoding/search.hh"

namespace mosescompat {

std::unique_ptr<Search> make_cyk_search(Workspace& workspace);

}  // namespace mosescompat
