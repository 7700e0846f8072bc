#pragma once

#include <signal.h>

#include "keeper.h"
#include "serve.h"
#include "uncovered.h"

namespace simgate {

// Saved state as copies of the whole process.
//
// To save, the active process forks, and the child sleeps. To restore, the active process wakes that child and exits.
// The child forks a sleeper to take its slot, and goes on as the active process. So no sleeper is ever a parent, and
// the keeper inherits every active process and sees it end.
class Snapshots final : public StateStore {
 public:
  Snapshots(Family& family, int socket) : family_(family), socket_(socket), uncovered_(family) {}

  void save(void** state, Log& log) override;
  void restore(void* state) override;
  void release(void** state) override;

 private:
  size_t freeSlot() const;
  // True in the child, once it is woken.
  bool forkSleeper(size_t slot);
  void sleep(const sigset_t& wakeUp) const;

  Family& family_;
  const int socket_;
  Uncovered uncovered_;
  // It dies while the FMU steps, and is waited for later.
  pid_t released_ = 0;
};

}  // namespace simgate
