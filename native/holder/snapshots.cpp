#include "snapshots.h"

#include <poll.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <system_error>

namespace simgate {
namespace {

constexpr int WAKE_UP = SIGUSR2;

// A handle is never null.
void* handleOf(size_t slot) { return reinterpret_cast<void*>(slot + 1); }
size_t slotOf(void* state) { return reinterpret_cast<size_t>(state) - 1; }

}  // namespace

void Snapshots::save(void** state, Log& log) {
  const size_t slot = *state ? slotOf(*state) : freeSlot();
  if (*state) release(state);
  // Or else each copy would write what is buffered.
  std::fflush(nullptr);
  const Uncovered::Positions positions = uncovered_.examineFiles();
  bool isRestored = false;
  while (forkSleeper(slot)) isRestored = true;
  *state = handleOf(slot);
  if (isRestored) {
    Uncovered::rewind(positions);
    uncovered_.tellOfEffects(log);
  } else {
    // After the fork, since libraries such as OpenBLAS end their threads for one.
    Uncovered::refuseThreads();
    uncovered_.refusePrograms();
  }
  uncovered_.forgetEffects();
}

void Snapshots::restore(void* state) {
  std::atomic<pid_t>& sleeper = family_.snapshots[slotOf(state)];
  if (sleeper == 0) throw std::runtime_error("no state was saved");
  uncovered_.refusePrograms();
  uncovered_.leaveWordOfEffects();
  std::fflush(nullptr);
  prctl(PR_SET_NAME, SNAPSHOT_NAME);
  family_.active = sleeper.load();
  if (kill(sleeper.exchange(0), WAKE_UP) != 0) family_.active = getpid();
  _exit(1);
}

void Snapshots::release(void** state) {
  if (released_) waitpid(released_, nullptr, 0);
  released_ = family_.snapshots[slotOf(*state)].exchange(0);
  if (released_) kill(released_, SIGKILL);
  *state = nullptr;
}

size_t Snapshots::freeSlot() const {
  for (size_t slot = 0; slot < std::size(family_.snapshots); slot++) {
    if (family_.snapshots[slot] == 0) return slot;
  }
  throw std::runtime_error("too many snapshots are kept");
}

bool Snapshots::forkSleeper(size_t slot) {
  sigset_t wakeUp, before;
  sigemptyset(&wakeUp);
  sigaddset(&wakeUp, WAKE_UP);
  sigprocmask(SIG_BLOCK, &wakeUp, &before);
  // The child has this name from its first moment, so it is never taken for a program of the FMU's.
  prctl(PR_SET_NAME, SNAPSHOT_NAME);
  const pid_t child = fork();
  const int error = errno;
  if (child == 0) {
    sleep(wakeUp);
    released_ = 0;
  }
  prctl(PR_SET_NAME, "simgate-holder");
  sigprocmask(SIG_SETMASK, &before, nullptr);
  if (child < 0) throw std::system_error(error, std::generic_category(), "cannot take a snapshot");
  if (child > 0) family_.snapshots[slot] = child;
  return child == 0;
}

// It also watches the socket, in case the keeper was killed.
void Snapshots::sleep(const sigset_t& wakeUp) const {
  const timespec second{1, 0};
  while (sigtimedwait(&wakeUp, nullptr, &second) != WAKE_UP || family_.active != getpid()) {
    pollfd watched{socket_, POLLRDHUP, 0};
    if (poll(&watched, 1, 0) > 0) _exit(0);
  }
}

}  // namespace simgate
