#pragma once

#include <omnetpp.h>

#include <set>

#include "simgate/value.h"

namespace simgate {

/// Finds the scenario's parameters that set nothing. OMNeT++ passes over such entries without a word.
class UnusedSettings {
 public:
  /// Starts with the network as it is now.
  void watch(const Record& parameters);
  /// For a module or channel that is made later.
  void note(const omnetpp::cComponent& component);
  const std::set<std::string>& keys() const { return unused; }

 private:
  std::set<std::string> unused;
};

}  // namespace simgate
