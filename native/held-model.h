#pragma once

#include "holder-process.h"

namespace simgate {

// An FMU in a holder program of its own. holder/serve.cpp is the other end.
std::unique_ptr<Model> makeHeldModel(const HolderCommand& command, const Settings& settings, const LibraryFiles& files,
                                     const std::string& prefix);

}  // namespace simgate
