#include "keeper.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <new>
#include <optional>
#include <system_error>

#include "processes.h"

namespace simgate {
namespace {

[[noreturn]] void cannotStart() {
  throw std::system_error(errno, std::generic_category(), "cannot start the FMU's process");
}

// False once there is nothing more to read for now.
bool relay(int source) {
  char text[4096];
  const ssize_t count = read(source, text, sizeof text);
  for (ssize_t sent = 0; sent < count;) {
    pollfd watched[] = {{STDERR_FILENO, POLLOUT, 0}, {STDIN_FILENO, 0, 0}};
    if (poll(watched, 2, -1) > 0 && watched[0].revents == 0) return false;
    const ssize_t written = write(STDERR_FILENO, text + sent, count - sent);
    if (written >= 0) sent += written;
    else if (errno != EAGAIN) break;
  }
  return count > 0;
}

// The exit code, once a process has ended that the FMU cannot do without.
std::optional<int> reap(const Family& family) {
  int status = 0;
  for (pid_t pid; (pid = waitpid(-1, &status, WNOHANG)) > 0;) {
    if (pid != family.active && std::count(std::begin(family.snapshots), std::end(family.snapshots), pid) == 0)
      continue;
    return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
  }
  return std::nullopt;
}

// `prints` is a pipe whose text goes on to standard error, or -1.
int watch(const Family& family, const sigset_t& signals, int prints) {
  pollfd watched[] = {{STDIN_FILENO, POLLRDHUP, 0}, {signalfd(-1, &signals, 0), POLLIN, 0}, {prints, POLLIN, 0}};
  if (watched[1].fd < 0) return 1;
  for (;;) {
    if (poll(watched, 3, -1) <= 0) continue;
    if (watched[2].revents && !relay(prints)) watched[2].fd = -1;
    if (watched[0].revents) return 0;
    signalfd_siginfo signal{};
    if (!watched[1].revents || read(watched[1].fd, &signal, sizeof signal) < 0) continue;
    if (signal.ssi_signo != SIGCHLD) return 128 + static_cast<int>(signal.ssi_signo);
    if (const auto code = reap(family)) return *code;
  }
}

// Those that have left the group come to us as their parents die.
void killAll(pid_t group) {
  kill(-group, SIGKILL);
  do {
    for (const pid_t child : childrenOf(getpid())) kill(child, SIGKILL);
  } while (wait(nullptr) > 0);
}

Family& forkAndKeep(int prints) {
  void* const memory = mmap(nullptr, sizeof(Family), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) cannotStart();
  Family& family = *new (memory) Family;
  family.keeper = getpid();
  sigset_t signals, before;
  sigemptyset(&signals);
  for (const int number : {SIGCHLD, SIGHUP, SIGINT, SIGTERM}) sigaddset(&signals, number);
  sigprocmask(SIG_BLOCK, &signals, &before);
  signal(SIGPIPE, SIG_IGN);

  const pid_t child = fork();
  if (child < 0) cannotStart();
  // Both do this, since either may run first.
  setpgid(child, 0);
  pid_t nobody = 0;
  family.active.compare_exchange_strong(nobody, child ? child : getpid());
  if (child == 0) {
    sigprocmask(SIG_SETMASK, &before, nullptr);
    return family;
  }
  const int code = watch(family, signals, prints);
  killAll(child);
  while (prints >= 0 && relay(prints)) continue;
  shutdown(STDIN_FILENO, SHUT_RDWR);
  _exit(code);
}

}  // namespace

Family& forkUnderKeeper() {
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  return forkAndKeep(-1);
}

void runUnderKeeper(char** words) {
  int prints[2];
  if (pipe2(prints, O_CLOEXEC) != 0) cannotStart();
  fcntl(prints[0], F_SETFL, O_NONBLOCK);
  forkAndKeep(prints[0]);
  dup2(STDIN_FILENO, STDOUT_FILENO);
  dup2(prints[1], STDERR_FILENO);
  execv(words[0], words);
  std::perror(words[0]);
  _exit(127);
}

}  // namespace simgate
