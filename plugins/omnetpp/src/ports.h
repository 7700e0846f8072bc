#pragma once

#include <omnetpp.h>

#include <functional>
#include <map>
#include <set>

#include "simgate/model.h"

namespace simgate {

class OmnetppBridge;

/// The model's ports. The host needs them all at the start, while the modules behind them may come and go.
class Ports {
 public:
  using Handler = std::function<void(const Value&)>;

  explicit Ports(OmnetppBridge& bridge) : bridge(bridge) {}

  /// The handler runs in the module's context, for as long as the module exists.
  void bindInput(const omnetpp::cModule& module, const std::string& port, Handler handler);
  void bindOutput(const std::string& port);
  /// Adds the ports that a module made during the run may bind.
  void finishDeclaring(const Context& context);

  void publish(const std::string& port, Value value);
  void countCorrupt(const std::string& port);
  void warnOfUnbound();

 private:
  struct Binding {
    int moduleId;
    Handler handler;
  };

  void declareInput(const std::string& port);
  void declareOutput(const std::string& port);
  void deliver(const std::string& port, const Value& value);

  OmnetppBridge& bridge;
  std::map<std::string, std::vector<Binding>> inputs;
  std::set<std::string> outputs;
  /// The scenario names them, and no module has bound them yet.
  std::set<std::string> unboundInputs, unboundOutputs;
  bool isDeclaring = true;
  bool observesAll = false;
};

}  // namespace simgate
