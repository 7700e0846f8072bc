#ifdef _WIN32

#include <windows.h>

#include <cfenv>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <stdexcept>
#include <string_view>

#include "crash-report.h"
#include "platform.h"

namespace simgate {
namespace {

// The C runtimes that Windows itself has. Each has its own descriptors and signal handlers.
constexpr const wchar_t* C_RUNTIMES[] = {L"msvcrt.dll", L"ucrtbase.dll"};
constexpr ULONG STACK_BYTES_FOR_A_REPORT = 64 * 1024;

std::wstring widen(const std::string& text) {
  std::wstring wide(text.size(), L'\0');
  const int size = static_cast<int>(text.size());
  wide.resize(MultiByteToWideChar(CP_UTF8, 0, text.data(), size, wide.data(), size));
  return wide;
}

template <typename Function>
Function* functionOf(HMODULE library, const char* name) {
  return library ? reinterpret_cast<Function*>(reinterpret_cast<void*>(GetProcAddress(library, name))) : nullptr;
}

HMODULE loadSystemLibrary(const wchar_t* name) { return LoadLibraryExW(name, nullptr, LOAD_LIBRARY_SEARCH_SYSTEM32); }

void pin(const std::wstring& name) {
  HMODULE pinned;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_PIN, name.c_str(), &pinned);
}

// Windows does not say which library it missed.
std::string explain(DWORD error, const LibraryFiles& files) {
  if (error == ERROR_MOD_NOT_FOUND) {
    for (const std::string& name : files.systemLibraries) {
      if (!LoadLibraryW(widen(name).c_str())) return name + ": no such DLL";
    }
    return "a DLL that it needs was not found";
  }
  if (error == ERROR_PROC_NOT_FOUND) return "a DLL that it needs lacks a function, and may be too old";
  if (error == ERROR_BAD_EXE_FORMAT) return "it or a DLL that it needs is damaged, or is not for 64-bit Windows";
  if (error == ERROR_DLL_INIT_FAILED) return "it or a DLL that it needs failed to initialize";
  return "Windows error " + std::to_string(error);
}

void say(std::string_view text) {
  DWORD written;
  WriteFile(GetStdHandle(STD_ERROR_HANDLE), text.data(), static_cast<DWORD>(text.size()), &written, nullptr);
}

void dieIfInFmu(const char* cause) {
  const Caller* caller = Caller::current();
  if (!caller) return;
  reportCrash(*caller, cause, say);
  TerminateProcess(GetCurrentProcess(), 1);
}

LPTOP_LEVEL_EXCEPTION_FILTER previousFilter = nullptr;

// Not a vectored handler, which would also see the faults that an FMU's runtime handles itself.
LONG WINAPI onUnhandledException(EXCEPTION_POINTERS* exception) {
  const DWORD code = exception->ExceptionRecord->ExceptionCode;
  char other[48];
  std::snprintf(other, sizeof other, "crashed (exception 0x%08lX)", code);
  dieIfInFmu(code == EXCEPTION_ACCESS_VIOLATION     ? "crashed (access violation)"
             : code == EXCEPTION_STACK_OVERFLOW     ? "crashed (stack overflow)"
             : code == EXCEPTION_INT_DIVIDE_BY_ZERO ? "crashed (division by zero)"
                                                    : other);
  return previousFilter ? previousFilter(exception) : EXCEPTION_CONTINUE_SEARCH;
}

void onAbort(int) { dieIfInFmu("crashed (SIGABRT)"); }

// Whichever runtime's exit was called, this library is detached on the thread that called it.
void onExit() { dieIfInFmu("called exit"); }

}  // namespace

Library::Library(const LibraryFiles& files) {
  DWORD errorMode;
  SetThreadErrorMode(SEM_FAILCRITICALERRORS | SEM_NOOPENFILEERRORBOX, &errorMode);
  // Once loaded, helpers are found by name, also when they lie elsewhere or are loaded late.
  for (const std::string& helper : files.helpers) open(helper, 0, false);
  const std::string cause = open(files.path, 0, false) ? "" : explain(GetLastError(), files);
  SetThreadErrorMode(errorMode, nullptr);
  if (!cause.empty()) {
    unload();
    throw std::runtime_error("cannot load the library: " + cause);
  }
  // Runtimes such as Python's and OpenMP's leave threads behind, and do not survive being unloaded.
  for (const std::string& name : files.systemLibraries) pin(widen(name));
}

Library::~Library() { unload(); }

bool Library::open(const std::string& path, int, bool) {
  // Some runtimes turn floating-point traps on for the whole thread as they load.
  std::fenv_t arithmetic;
  std::fegetenv(&arithmetic);
  const HMODULE handle = LoadLibraryExW(widen(path).c_str(), nullptr, LOAD_WITH_ALTERED_SEARCH_PATH);
  const DWORD error = GetLastError();
  std::fesetenv(&arithmetic);
  if (handle) handles_.push_back(handle);
  SetLastError(error);
  return handle != nullptr;
}

void Library::unload() {
  for (; !handles_.empty(); handles_.pop_back()) FreeLibrary(static_cast<HMODULE>(handles_.back()));
}

void* Library::find(const std::string& symbol) const {
  return functionOf<void>(static_cast<HMODULE>(handles_.back()), symbol.c_str());
}

void reportCrashes() {
  ULONG bytes = STACK_BYTES_FOR_A_REPORT;
  SetThreadStackGuarantee(&bytes);
  static std::once_flag installed;
  std::call_once(installed, [] {
    // The handlers must outlive the worker thread that loaded them.
    HMODULE self;
    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS,
                       reinterpret_cast<LPCWSTR>(&previousFilter), &self);
    previousFilter = SetUnhandledExceptionFilter(onUnhandledException);
    for (const wchar_t* name : C_RUNTIMES) {
      if (auto* handle = functionOf<void*(int, void (*)(int))>(loadSystemLibrary(name), "signal"))
        handle(SIGABRT, onAbort);
    }
    std::atexit(onExit);
  });
}

int reserveStandardOutput() {
  std::fflush(stdout);
  // Node's descriptor 1 has this handle too, so the runtimes must not close it.
  const HANDLE output = GetStdHandle(STD_OUTPUT_HANDLE);
  SetHandleInformation(output, HANDLE_FLAG_PROTECT_FROM_CLOSE, HANDLE_FLAG_PROTECT_FROM_CLOSE);
  for (const wchar_t* name : C_RUNTIMES) {
    if (auto* duplicate = functionOf<int(int, int)>(loadSystemLibrary(name), "_dup2")) duplicate(2, 1);
  }
  // For an FMU that has a runtime of its own.
  SetStdHandle(STD_OUTPUT_HANDLE, GetStdHandle(STD_ERROR_HANDLE));
  return 1;
}

}  // namespace simgate

#endif
