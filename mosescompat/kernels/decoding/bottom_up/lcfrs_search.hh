// Bottom-up search for grammars whose source sides have up to two blocks (Kaeshammer 2015).
#pragma once

#include <memory>

#include "decoding/search.hh"

namespace mosescompat {

std::unique_ptr<Search> make_lcfrs_search(Workspace& workspace);

}  // namespace mosescompat
