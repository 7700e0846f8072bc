#pragma once

#include <sys/types.h>

#include <set>
#include <string>
#include <utility>
#include <vector>

#include "../log.h"
#include "keeper.h"

namespace simgate {

// The name of a holder's process that sleeps or is about to exit.
constexpr char SNAPSHOT_NAME[] = "simgate-state";

// Finds what an FMU has outside its memory, which a fork does not copy.
//
// Threads and running programs hold state that a restore would lose, so they are refused. Files, sockets and programs
// that have ended are effects: they may be as harmless as a log, so the first that a restore cannot undo is a warning.
class Uncovered {
 public:
  // By descriptor, of the files that are only read.
  using Positions = std::vector<std::pair<int, off_t>>;

  // What is open by now is not the FMU's.
  explicit Uncovered(Family& family);

  static void refuseThreads();
  void refusePrograms() const;

  // Before a snapshot.
  Positions examineFiles();
  // After a snapshot or a restore.
  void forgetEffects();
  // In the process that is undone.
  void leaveWordOfEffects();
  // In the one that takes its place.
  void tellOfEffects(Log& log);
  static void rewind(const Positions& positions);

 private:
  Family& family_;
  std::set<std::pair<dev_t, ino_t>> inherited_;
  std::string inheritedMappings_;
  // Something that it held open at the latest snapshot.
  std::string held_;
  long faultsOfChildren_ = 0;
};

}  // namespace simgate
