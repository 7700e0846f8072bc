#pragma once

#include <string>
#include <vector>

#include "wire.h"

namespace simgate {

struct HolderCommand {
  // Empty for an FMU that runs in this process.
  std::vector<std::string> words;
  // As NAME=VALUE.
  std::vector<std::string> environment;
};

// A running holder program (see holder/main-linux.cpp). It ends when its socket closes, and so with this process.
class HolderProcess {
 public:
  explicit HolderProcess(const HolderCommand& command);
  ~HolderProcess() { end(); }
  HolderProcess(const HolderProcess&) = delete;
  HolderProcess& operator=(const HolderProcess&) = delete;

  // Sends a request and puts the reply in its place. Throws, with the cause, if the process has ended.
  void exchange(Packet& packet);
  // Gives it some time to end by itself.
  void awaitEnd();

 private:
  void end();

  int socket_ = -1, pid_ = 0, status_ = 0;
};

}  // namespace simgate
