// For Linux and macOS.
#ifndef _WIN32

#include "platform.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include <algorithm>
#include <cfenv>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <stdexcept>
#include <string_view>

#include "crash-report.h"

namespace simgate {
namespace {

#ifdef RTLD_DEEPBIND
constexpr int DEEP_BINDING = RTLD_DEEPBIND;
#else
// macOS binds each symbol to the library in which the linker found it.
constexpr int DEEP_BINDING = 0;
#endif

struct CrashSignal {
  int number;
  const char* cause;
  struct sigaction previous;
};

CrashSignal crashSignals[] = {{SIGSEGV, "crashed (SIGSEGV)", {}},
                              {SIGBUS, "crashed (SIGBUS)", {}},
                              {SIGFPE, "crashed (SIGFPE)", {}},
                              {SIGILL, "crashed (SIGILL)", {}},
                              {SIGABRT, "crashed (SIGABRT)", {}}};

void say(std::string_view text) {
  [[maybe_unused]] const auto written = write(STDERR_FILENO, text.data(), text.size());
}

[[noreturn]] void die(const Caller& caller, const char* cause) {
  reportCrash(caller, cause, say);
  _exit(1);
}

void onSignal(int number, siginfo_t* info, void* context) {
  const CrashSignal& crash = *std::find_if(std::begin(crashSignals), std::end(crashSignals),
                                           [&](const CrashSignal& known) { return known.number == number; });
  if (const Caller* caller = Caller::current()) die(*caller, crash.cause);
  // Not ours. V8, for one, takes SIGSEGV in WebAssembly and goes on.
  if (crash.previous.sa_flags & SA_SIGINFO) return crash.previous.sa_sigaction(number, info, context);
  sigaction(number, &crash.previous, nullptr);
  raise(number);
}

void onExit() {
  if (const Caller* caller = Caller::current()) die(*caller, "called exit");
}

// Without a stack of its own, the handler could not report a stack overflow.
class SignalStack {
 public:
  SignalStack() {
    stack_t stack{};
    if (sigaltstack(nullptr, &stack) != 0 || !(stack.ss_flags & SS_DISABLE)) return;
    memory_.resize(128 * 1024);
    stack.ss_sp = memory_.data();
    stack.ss_size = memory_.size();
    stack.ss_flags = 0;
    sigaltstack(&stack, nullptr);
  }
  ~SignalStack() {
    stack_t none{};
    none.ss_size = memory_.size();
    none.ss_flags = SS_DISABLE;
    if (!memory_.empty()) sigaltstack(&none, nullptr);
  }

 private:
  std::vector<char> memory_;
};

}  // namespace

Library::Library(const LibraryFiles& files) {
  // Many FMUs use libm without linking it.
  [[maybe_unused]] static void* const libm = dlopen("libm.so.6", RTLD_NOW | RTLD_GLOBAL);
  // Node has its standard streams closed in every program that it starts, which would break an FMU's helper programs.
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) fcntl(stream, F_SETFD, 0);
  if (!open(files.path, RTLD_NOW, files.deepBind)) {
    // The library may not say where its helpers are. Once loaded, they are found by name.
    std::string cause;
    for (const std::string& helper : files.helpers) {
      if (!open(helper, RTLD_LAZY, files.deepBind) && cause.empty()) cause = dlerror();
    }
    if (!open(files.path, RTLD_NOW, files.deepBind)) {
      if (cause.empty()) cause = dlerror();
      unload();
      throw std::runtime_error("cannot load the library: " + cause);
    }
  }
  // Runtimes such as Python's and OpenMP's leave threads behind, and do not survive being unloaded.
  for (const std::string& name : files.systemLibraries) dlopen(name.c_str(), RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}

Library::~Library() { unload(); }

bool Library::open(const std::string& path, int binding, bool deepBind) {
  // A library built with -ffast-math turns subnormal numbers off for the whole thread as it loads.
  std::fenv_t arithmetic;
  std::fegetenv(&arithmetic);
  void* const handle = dlopen(path.c_str(), binding | RTLD_LOCAL | (deepBind ? DEEP_BINDING : 0));
  std::fesetenv(&arithmetic);
  if (handle) handles_.push_back(handle);
  return handle != nullptr;
}

void Library::unload() {
  for (; !handles_.empty(); handles_.pop_back()) dlclose(handles_.back());
}

void* Library::find(const std::string& symbol) const { return dlsym(handles_.back(), symbol.c_str()); }

void reportCrashes() {
  [[maybe_unused]] thread_local const SignalStack stack;
  static std::once_flag installed;
  std::call_once(installed, [] {
    struct sigaction action {};
    action.sa_sigaction = onSignal;
    action.sa_flags = SA_SIGINFO | SA_ONSTACK;
    for (CrashSignal& crash : crashSignals) sigaction(crash.number, &action, &crash.previous);
    std::atexit(onExit);
  });
}

int reserveStandardOutput() {
  std::fflush(stdout);
  const int reserved = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  if (reserved < 0) return STDOUT_FILENO;
  dup2(STDERR_FILENO, STDOUT_FILENO);
  return reserved;
}

}  // namespace simgate

#endif
