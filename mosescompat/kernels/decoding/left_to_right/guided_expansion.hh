// Fills the stacks by cube pruning over hypotheses that end alike, each with the rules in the order
// that suits their last word. It refines as Heafield, Kayser and Manning (2014) do, in two steps.
#pragma once

#include <memory>

#include "decoding/left_to_right/progress.hh"
#include "decoding/search.hh"

namespace mosescompat {

std::unique_ptr<Search> make_guided_expansion(Workspace& workspace,
                                              std::unique_ptr<Planner> planner);

}  // namespace mosescompat
