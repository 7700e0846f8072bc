// The holder's first process runs none of the FMU's code. It waits until the FMU's process ends or the addon's socket
// closes, kills whatever is left, and exits with the status of the FMU's process, or 128 and its signal.
#pragma once

#include <sys/types.h>

#include <atomic>

namespace simgate {

// In memory that all of a holder's processes share, and that no restore takes back.
struct Family {
  pid_t keeper = 0;
  // The process in which the FMU now runs.
  std::atomic<pid_t> active = 0;
  // By slot. 0 is a free one.
  std::atomic<pid_t> snapshots[64] = {};
  // What the FMU did outside its memory in steps that were undone, and whether the user knows.
  char effect[512] = "";
  bool isEffectTold = false;
};

// Returns in the child alone.
Family& forkUnderKeeper();

// The program has the socket as its standard input and output. Servers that it leaves are not killed, since other
// holders share them, but they get no hold on our standard error.
[[noreturn]] void runUnderKeeper(char** words);

}  // namespace simgate
