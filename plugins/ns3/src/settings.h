#pragma once

#include <ns3/type-id.h>

#include <set>
#include <string>
#include <utility>
#include <vector>

namespace simgate {

/// Sees to it that a parameter which names an attribute or a global value takes effect, or is told.
class Settings {
 public:
  /// Before main(): does the work of CommandLine for a program that has none.
  void applyUnparsed();
  /// Once the program has built its network.
  void checkAtStart();
  void checkAtEnd();
  std::vector<std::string> takeWarnings() { return std::exchange(warnings, {}); }

 private:
  void checkAttribute(const std::string& name, const std::string& given);
  void tell(const std::string& name, const std::string& why);

  /// Parameters for a type that had no object at the start.
  std::vector<std::pair<std::string, ns3::TypeId>> unused;
  std::set<std::string> told;
  std::vector<std::string> warnings;
};

}  // namespace simgate
