#pragma once

#include <string>

namespace simgate {

// The path of a file that this process has opened for writing since the last call, or else nothing.
std::string takeWrittenFile();

}  // namespace simgate
