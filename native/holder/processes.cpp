#include "processes.h"

#include <dirent.h>
#include <fcntl.h>
#include <unistd.h>

#include <cctype>
#include <cstdlib>

namespace simgate {

std::string readFile(const std::string& path) {
  std::string text;
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return text;
  char piece[1024];
  for (ssize_t count; (count = read(file, piece, sizeof piece)) > 0;) text.append(piece, count);
  close(file);
  return text;
}

std::vector<int> numbersIn(const char* folder) {
  std::vector<int> numbers;
  DIR* const entries = opendir(folder);
  if (!entries) return numbers;
  while (const dirent* entry = readdir(entries)) {
    if (std::isdigit(entry->d_name[0])) numbers.push_back(std::atoi(entry->d_name));
  }
  closedir(entries);
  return numbers;
}

// The line starts as "pid (name) state parent", and the name may hold brackets.
ProcessFacts factsOf(pid_t pid) {
  const std::string line = readFile("/proc/" + std::to_string(pid) + "/stat");
  const size_t first = line.find('('), last = line.rfind(')');
  if (last == std::string::npos || last + 4 >= line.size()) return {};
  const char state = line[last + 2];
  return {line.substr(first + 1, last - first - 1), std::atoi(&line[last + 4]), state != 'Z' && state != 'X'};
}

std::vector<pid_t> childrenOf(pid_t parent) {
  // Not every kernel is built with it.
  static const bool hasList = access("/proc/thread-self/children", R_OK) == 0;
  std::vector<pid_t> children;
  if (hasList) {
    const std::string number = std::to_string(parent);
    std::string list = readFile("/proc/" + number + "/task/" + number + "/children");
    char* at = list.data();
    while (const long pid = std::strtol(at, &at, 10)) children.push_back(static_cast<pid_t>(pid));
  } else {
    for (const pid_t pid : numbersIn("/proc")) {
      if (factsOf(pid).parent == parent) children.push_back(pid);
    }
  }
  return children;
}

}  // namespace simgate
