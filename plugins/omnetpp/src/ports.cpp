#include "ports.h"

#include <algorithm>

#include "bridge.h"
#include "late_ports.h"
#include "simgate/omnetpp.h"

using namespace omnetpp;

namespace simgate {

void bindInput(cModule* module, const std::string& port, std::function<void(const Value&)> handler) {
  OmnetppBridge::instance().ports.bindInput(*module, port, std::move(handler));
}

std::function<void(Value)> bindOutput(const std::string& port) {
  OmnetppBridge::instance().ports.bindOutput(port);
  return [port](Value value) { OmnetppBridge::instance().ports.publish(port, std::move(value)); };
}

void Ports::bindInput(const cModule& module, const std::string& port, Handler handler) {
  if (isDeclaring) declareInput(port);
  unboundInputs.erase(port);
  // Had the scenario linked it, it would be declared.
  if (inputs.count(port) > 0) inputs[port].push_back({module.getId(), std::move(handler)});
}

void Ports::bindOutput(const std::string& port) {
  if (isDeclaring) declareOutput(port);
  unboundOutputs.erase(port);
}

void Ports::declareInput(const std::string& port) {
  if (!inputs.try_emplace(port).second) return;
  bridge.declareInput(port, [this, port](const Value& value, OmnetppBridge::Clock time) {
    bridge.schedule(time, 0, [this, port, value] { deliver(port, value); });
  });
}

void Ports::declareOutput(const std::string& port) {
  if (outputs.insert(port).second) bridge.declarePayloadOutput(port);
}

void Ports::finishDeclaring(const Context& context) {
  isDeclaring = false;
  observesAll = context.observesAll;
  const LatePorts lateInputs("inputPort"), lateOutputs("outputPort");
  for (const std::string& port : context.linkedInputs) {
    if (inputs.count(port) > 0 || bridge.nodes.hasPort(port) || !lateInputs.mayInclude(port)) continue;
    declareInput(port);
    unboundInputs.insert(port);
  }
  for (const std::string& port : context.observedOutputs) {
    const bool isOwn = port == "corrupt" || bridge.nodes.hasPort(port);
    if (outputs.count(port) > 0 || isOwn || !lateOutputs.mayInclude(port)) continue;
    declareOutput(port);
    unboundOutputs.insert(port);
  }
  if (!observesAll) return;
  for (const std::string& port : lateOutputs.names()) declareOutput(port);
}

void Ports::deliver(const std::string& port, const Value& value) {
  std::vector<Binding>& bindings = inputs.at(port);
  const auto isGone = [](const Binding& binding) { return !getSimulation()->getModule(binding.moduleId); };
  bindings.erase(std::remove_if(bindings.begin(), bindings.end(), isGone), bindings.end());
  if (bindings.empty()) bridge.countDropped("values of the input \"" + port + "\" dropped as no module had it then");
  // A handler may make or delete modules.
  for (const Binding& binding : std::vector<Binding>(bindings)) {
    if (isGone(binding)) continue;
    const cContextSwitcher context(getSimulation()->getModule(binding.moduleId));
    binding.handler(value);
  }
}

void Ports::publish(const std::string& port, Value value) {
  if (outputs.count(port) > 0) return bridge.publish(port, std::move(value));
  if (!observesAll) return;
  bridge.countDropped("values not recorded as their output appeared during the run",
                      "The first was on \"" + port + "\". Name such outputs under `record`.");
}

void Ports::countCorrupt(const std::string& port) {
  if (outputs.count(port) > 0) bridge.countCorruptPayload();
}

void Ports::warnOfUnbound() {
  for (const std::string& port : unboundInputs) bridge.warn("no module ever had the input \"" + port + "\"");
  for (const std::string& port : unboundOutputs) bridge.warn("no module ever had the output \"" + port + "\"");
}

}  // namespace simgate
