// All that the addon needs from the operating system. See platform.cpp and platform-windows.cpp.
#pragma once

#include <string>
#include <vector>

namespace simgate {

struct LibraryFiles {
  std::string path;
  // The libraries that came with it, each after those that it needs.
  std::vector<std::string> helpers;
  // Names of the system's libraries that they need.
  std::vector<std::string> systemLibraries;
  // Looks symbols up in these libraries before the host's.
  bool deepBind = false;
};

class Library {
 public:
  // Throws with the words of the system's loader.
  explicit Library(const LibraryFiles& files);
  ~Library();
  Library(const Library&) = delete;
  Library& operator=(const Library&) = delete;

  void* find(const std::string& symbol) const;
  // For code that can no longer be trusted to unload.
  void keepLoaded() { handles_.clear(); }

 private:
  bool open(const std::string& path, int binding, bool deepBind);
  void unload();

  std::vector<void*> handles_;
};

// From now on, an FMU that crashes or calls exit on this thread ends the process with status 1 and a line that
// names it.
void reportCrashes();

// Points standard output at standard error, and returns a descriptor for what it was, or 1 if that fails.
// On Windows that is always 1: Node has descriptors of its own, which stay as they are.
int reserveStandardOutput();

}  // namespace simgate
