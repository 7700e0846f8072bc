// A file that is opened, written and closed within a step leaves no trace in /proc. So the holder exports the C
// library's functions for opening files, which makes the FMU's calls pass through here.
#include "written-files.h"

#include <dlfcn.h>
#include <fcntl.h>

#include <atomic>
#include <cstring>

namespace simgate {
namespace {

std::atomic<bool> hasWritten = false;
char written[512];

void note(const char* path, bool isForWriting) {
  if (!isForWriting || !path || std::strncmp(path, "/dev/", 5) == 0 || std::strstr(path, "/__pycache__/")) return;
  if (!hasWritten.exchange(true)) std::strncpy(written, path, sizeof written - 1);
}

void noteFlags(const char* path, int flags) { note(path, (flags & O_ACCMODE) != O_RDONLY); }
void noteMode(const char* path, const char* mode) { note(path, mode && std::strpbrk(mode, "wa+")); }

}  // namespace

std::string takeWrittenFile() { return hasWritten.exchange(false) ? written : ""; }

// Each gets its symbol by a label, since the system's headers may declare the name in another way.
#define SIMGATE_WATCH(Result, name, parameters, arguments, noting)                                     \
  [[gnu::visibility("default"), gnu::used]] Result watched_##name parameters __asm__(#name);           \
  Result watched_##name parameters {                                                                   \
    static const auto original = reinterpret_cast<decltype(&watched_##name)>(dlsym(RTLD_NEXT, #name)); \
    noting;                                                                                            \
    return original arguments;                                                                         \
  }

// On x86-64 and arm64, the optional last argument passes as a fixed one does.
SIMGATE_WATCH(int, open, (const char* path, int flags, int rights), (path, flags, rights), noteFlags(path, flags))
SIMGATE_WATCH(int, open64, (const char* path, int flags, int rights), (path, flags, rights), noteFlags(path, flags))
SIMGATE_WATCH(int, openat, (int at, const char* path, int flags, int rights), (at, path, flags, rights),
              noteFlags(path, flags))
SIMGATE_WATCH(int, openat64, (int at, const char* path, int flags, int rights), (at, path, flags, rights),
              noteFlags(path, flags))
SIMGATE_WATCH(int, creat, (const char* path, int rights), (path, rights), note(path, true))
SIMGATE_WATCH(int, creat64, (const char* path, int rights), (path, rights), note(path, true))
SIMGATE_WATCH(void*, fopen, (const char* path, const char* mode), (path, mode), noteMode(path, mode))
SIMGATE_WATCH(void*, fopen64, (const char* path, const char* mode), (path, mode), noteMode(path, mode))

}  // namespace simgate
