#include "uncovered.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <climits>
#include <cstdio>
#include <cstring>

#include "processes.h"
#include "written-files.h"

namespace simgate {
namespace {

// A thread that was joined, or a program that was killed, stays listed for a moment.
template <typename Find>
std::string lasting(Find&& find) {
  std::string found = find();
  for (useconds_t pause = 50; !found.empty() && pause < 500'000; pause *= 2) {
    usleep(pause);
    found = find();
  }
  return found;
}

std::string baseName(const std::string& path) { return path.substr(path.rfind('/') + 1); }

std::string nameOfFile(int descriptor) {
  char path[PATH_MAX] = "";
  if (readlink(("/proc/self/fd/" + std::to_string(descriptor)).c_str(), path, sizeof path - 1) < 0) return "a file";
  return baseName(path);
}

// The lines of /proc/self/maps for memory that is shared and writable.
std::string sharedMappings() {
  const std::string all = readFile("/proc/self/maps");
  std::string lines;
  for (size_t at = 0; (at = all.find(" rw-s ", at)) != std::string::npos;) {
    const size_t end = all.find('\n', at);
    lines += all.substr(at, end - at) + '\n';
    at = end;
  }
  return lines;
}

// It grows with every child that has been waited for.
long faultsOfChildren() {
  rusage usage{};
  getrusage(RUSAGE_CHILDREN, &usage);
  return usage.ru_minflt;
}

}  // namespace

Uncovered::Uncovered(Family& family) : family_(family), inheritedMappings_(sharedMappings()) {
  const std::vector<int> descriptors = numbersIn("/proc/self/fd");
  if (descriptors.empty()) throw std::runtime_error("snapshots need /proc, to see what they cannot cover");
  for (const int descriptor : descriptors) {
    struct stat file {};
    if (fstat(descriptor, &file) == 0) inherited_.emplace(file.st_dev, file.st_ino);
  }
}

void Uncovered::refuseThreads() {
  const std::string threads = lasting([]() -> std::string {
    const size_t count = numbersIn("/proc/self/task").size() - 1;
    return count == 0 ? "" : count == 1 ? "a thread" : std::to_string(count) + " threads";
  });
  if (threads.empty()) return;
  throw std::runtime_error("the FMU keeps " + threads +
                           " running, which a snapshot cannot hold. Turn its threads off (for OpenMP, set "
                           "OMP_NUM_THREADS=1), or remove \"rollback: snapshot\"");
}

// One whose parent has ended is the keeper's child.
void Uncovered::refusePrograms() const {
  const std::string name = lasting([&]() -> std::string {
    const pid_t self = getpid();
    for (const pid_t parent : {self, family_.keeper}) {
      for (const pid_t child : childrenOf(parent)) {
        if (child == self) continue;
        const ProcessFacts facts = factsOf(child);
        if (facts.isAlive && facts.name != SNAPSHOT_NAME) return facts.name;
      }
    }
    return "";
  });
  if (name.empty()) return;
  throw std::runtime_error("the FMU keeps the program \"" + name +
                           "\" running, which a snapshot cannot hold. Remove \"rollback: snapshot\"");
}

Uncovered::Positions Uncovered::examineFiles() {
  Positions positions;
  held_.clear();
  for (const int descriptor : numbersIn("/proc/self/fd")) {
    struct stat file {};
    if (fstat(descriptor, &file) != 0 || inherited_.count({file.st_dev, file.st_ino})) continue;
    const bool isOnlyRead = (fcntl(descriptor, F_GETFL) & O_ACCMODE) == O_RDONLY;
    const off_t position = lseek(descriptor, 0, SEEK_CUR);
    if (isOnlyRead && position >= 0) positions.emplace_back(descriptor, position);
    else if (S_ISREG(file.st_mode)) held_ = "keeps " + nameOfFile(descriptor) + " open for writing";
    else if (S_ISSOCK(file.st_mode)) held_ = "keeps a socket open";
    else if (S_ISFIFO(file.st_mode)) held_ = "keeps a pipe open";
    else held_ = "keeps " + nameOfFile(descriptor) + " open";
  }
  return positions;
}

void Uncovered::forgetEffects() {
  takeWrittenFile();
  faultsOfChildren_ = faultsOfChildren();
}

void Uncovered::leaveWordOfEffects() {
  if (family_.isEffectTold) return;
  if (held_.empty()) examineFiles();
  std::string effect = held_;
  if (const std::string path = takeWrittenFile(); !path.empty()) effect = "writes " + baseName(path) + " as it steps";
  if (faultsOfChildren() != faultsOfChildren_) effect = "runs another program as it steps";
  if (effect.empty() && sharedMappings() != inheritedMappings_)
    effect = "has memory that is shared with a file or a process";
  std::snprintf(family_.effect, sizeof family_.effect, "%s", effect.c_str());
}

void Uncovered::tellOfEffects(Log& log) {
  if (family_.isEffectTold || !family_.effect[0]) return;
  family_.isEffectTold = true;
  log.add(Status::Warning, std::string("the FMU ") + family_.effect +
                               ", which a snapshot cannot undo. If it keeps state there, its results are wrong: "
                               "remove \"rollback: snapshot\"");
}

void Uncovered::rewind(const Positions& positions) {
  for (const auto& [descriptor, position] : positions) lseek(descriptor, position, SEEK_SET);
}

}  // namespace simgate
