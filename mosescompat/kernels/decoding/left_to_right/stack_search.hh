// Left-to-right search, with one stack for each number of words covered.
#pragma once

#include <memory>

#include "decoding/left_to_right/progress.hh"
#include "decoding/search.hh"

namespace mosescompat {

// Tries every move from every hypothesis (Koehn 2004), or with cube pruning the most promising
// ones (Huang and Chiang 2007), as the model says.
std::unique_ptr<Search> make_stack_search(Workspace& workspace, std::unique_ptr<Planner> planner);

}  // namespace mosescompat
