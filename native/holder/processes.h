// What /proc tells.
#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

namespace simgate {

struct ProcessFacts {
  std::string name;
  pid_t parent = 0;
  bool isAlive = false;
};

// Empty if it cannot be read.
std::string readFile(const std::string& path);
// The entries of a folder whose names are numbers.
std::vector<int> numbersIn(const char* folder);
ProcessFacts factsOf(pid_t pid);
// Of a process with one thread.
std::vector<pid_t> childrenOf(pid_t parent);

}  // namespace simgate
