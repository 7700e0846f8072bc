#pragma once

#include <set>

#include "simgate/value.h"

namespace simgate {

/// Finds the parameters that a model never looks at, as it would one that is misspelt.
class Reads {
 public:
  /// From now on it hears of each look into this record, and into its copies.
  static std::shared_ptr<Reads> watch(Value& parameters);

  void note(const std::string& name, bool isGiven);
  void noteAll() { unread.clear(); }
  /// A model may yet read a parameter, so only a near miss is told before the end.
  std::vector<std::string> takeWarnings(bool hasEnded);

 private:
  std::set<std::string> unread;
  std::set<std::string> missed;
  bool hasNewMiss = false;
};

}  // namespace simgate
