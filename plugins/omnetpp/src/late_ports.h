#pragma once

#include <set>
#include <string>

namespace simgate {

/// Whether modules can be made during the run. A network of gateways alone makes none.
bool networkMayGrow();

/// The ports that later modules may bind, as far as the NED and ini files show. Any other name is a misspelling.
class LatePorts {
 public:
  /// `parameter` is inputPort or outputPort.
  explicit LatePorts(const std::string& parameter);

  bool mayInclude(const std::string& port) const { return hasComputedNames || spelt.count(port) > 0; }
  /// Those that are spelt out.
  const std::set<std::string>& names() const { return spelt; }

 private:
  void add(const std::string& expression);

  std::set<std::string> spelt;
  bool hasComputedNames = false;
};

}  // namespace simgate
