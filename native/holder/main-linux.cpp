// The holder: a small process for one FMU, which the addon starts with a socket as its standard input.
//
//   simgate-holder [--snapshots] [--python LIBRARY INTERPRETER SCRIPT]    loads the FMU itself
//   simgate-holder --run PROGRAM ARGUMENT...                              leaves that to a program, such as Wine
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <optional>
#include <string_view>

#include "keeper.h"
#include "python.h"
#include "snapshots.h"

namespace simgate {
namespace {

void onCrash(int number) {
  tellLastMessages();
  raise(number);
}

void watchForCrashes() {
  static char memory[128 * 1024];
  const stack_t stack{memory, 0, sizeof memory};
  sigaltstack(&stack, nullptr);
  struct sigaction action {};
  action.sa_handler = onCrash;
  action.sa_flags = SA_ONSTACK | SA_RESETHAND;
  for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT}) sigaction(number, &action, nullptr);
  std::atexit(tellLastMessages);
}

// Moves the socket out of the reach of the FMU and of the programs that it starts.
int takeSocket() {
  const int socket = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  const int nothing = open("/dev/null", O_RDONLY);
  dup2(nothing, STDIN_FILENO);
  close(nothing);
  return socket;
}

[[noreturn]] void hold(char** words) {
  Family& family = forkUnderKeeper();
  const int socket = takeSocket();
  watchForCrashes();
  std::optional<Snapshots> snapshots;
  std::optional<Python> python;
  for (; *words; words++) {
    if (std::string_view(*words) == "--snapshots") {
      snapshots.emplace(family, socket);
    } else if (std::string_view(*words) == "--python" && words[1] && words[2] && words[3]) {
      python.emplace(words[1], words[2], words[3]);
      words += 3;
    }
  }
  const bool isFreed = serve(socket, socket, snapshots ? &*snapshots : nullptr, python ? &*python : nullptr);
  if (isFreed && !python) std::exit(0);
  // PythonFMU's own exit handlers free its state twice.
  if (isFreed) python->finalize();
  std::fflush(nullptr);
  _exit(0);
}

}  // namespace
}  // namespace simgate

int main(int count, char** words) {
  try {
    if (count > 2 && std::string_view(words[1]) == "--run") simgate::runUnderKeeper(words + 2);
    simgate::hold(words + 1);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
