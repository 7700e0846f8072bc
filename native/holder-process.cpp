#include "holder-process.h"

#ifdef __linux__
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <utility>

namespace simgate {
namespace {

constexpr int MILLISECONDS_TO_END = 10'000;

std::vector<char*> addressesOf(const std::vector<std::string>& texts) {
  std::vector<char*> addresses;
  for (const std::string& text : texts) addresses.push_back(const_cast<char*>(text.c_str()));
  addresses.push_back(nullptr);
  return addresses;
}

// The holder tells of a signal as a shell does.
std::string describeEnd(int status) {
  const int code = WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
  const std::pair<int, const char*> crashes[] = {
      {SIGSEGV, "SIGSEGV"}, {SIGBUS, "SIGBUS"}, {SIGFPE, "SIGFPE"}, {SIGILL, "SIGILL"}, {SIGABRT, "SIGABRT"}};
  for (const auto& [number, name] : crashes) {
    if (code == 128 + number) return std::string("the FMU crashed (") + name + ")";
  }
  if (code > 128) return "the FMU's process was ended by signal " + std::to_string(code - 128);
  return "the FMU's process exited with status " + std::to_string(code);
}

}  // namespace

HolderProcess::HolderProcess(const HolderCommand& command) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
    throw std::runtime_error(std::string("cannot start the FMU's process: ") + std::strerror(errno));
  }
  // Node has its standard streams closed in every program that it starts.
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) fcntl(stream, F_SETFD, 0);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  // In a session of its own, Ctrl-C does not reach it, and it outlives a kill of our group long enough to clean up.
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGMASK);
  sigset_t none;
  sigemptyset(&none);
  posix_spawnattr_setsigmask(&attributes, &none);
  const auto words = addressesOf(command.words), environment = addressesOf(command.environment);
  const int error = posix_spawn(&pid_, words[0], &actions, &attributes, words.data(), environment.data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  if (error != 0) {
    close(ends[0]);
    throw std::runtime_error("cannot start " + command.words[0] + ": " + std::strerror(error));
  }
  socket_ = ends[0];
}

void HolderProcess::exchange(Packet& packet) {
  if (socket_ >= 0 && packet.send(socket_) && packet.receive(socket_)) return;
  end();
  throw std::runtime_error(describeEnd(status_));
}

void HolderProcess::awaitEnd() {
  pollfd watched{socket_, POLLIN, 0};
  while (poll(&watched, 1, MILLISECONDS_TO_END) < 0 && errno == EINTR) continue;
  end();
}

void HolderProcess::end() {
  if (socket_ < 0) return;
  // A child that an FMU in this process has forked may hold a copy of the descriptor.
  shutdown(socket_, SHUT_RDWR);
  close(std::exchange(socket_, -1));
  while (waitpid(pid_, &status_, 0) < 0 && errno == EINTR) continue;
}

}  // namespace simgate

#else

namespace simgate {

HolderProcess::HolderProcess(const HolderCommand&) { throw std::runtime_error("the holder program needs Linux"); }
void HolderProcess::exchange(Packet&) {}
void HolderProcess::awaitEnd() {}
void HolderProcess::end() { socket_ = pid_ = status_ = 0; }

}  // namespace simgate

#endif
