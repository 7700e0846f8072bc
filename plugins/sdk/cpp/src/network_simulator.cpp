#include "simgate/network_simulator.h"

#include <algorithm>
#include <cmath>

#include "simgate/session.h"

namespace simgate {
namespace {

const char* const corruptPort = "corrupt";

std::int64_t divideUp(std::int64_t count, std::int64_t divisor) { return count / divisor + (count % divisor != 0); }

}  // namespace

void NetworkSimulator::requireDeclaring(const std::string& port) const {
  if (phase != Phase::Declaring) throw Error("the port \"" + port + "\" was declared after the run began");
}

void NetworkSimulator::declareInput(const std::string& port, InputHandler handler) {
  requireDeclaring(port);
  if (inputHandlers.count(port) == 0) description.inputs.emplace_back(port);
  inputHandlers[port].push_back(std::move(handler));
}

void NetworkSimulator::declareOutput(const std::string& port) {
  requireDeclaring(port);
  auto& outputs = description.outputs;
  if (std::none_of(outputs.begin(), outputs.end(), [&](const Port& known) { return known.name == port; })) {
    outputs.emplace_back(port);
  }
}

void NetworkSimulator::declarePayloadOutput(const std::string& port) {
  declareOutput(port);
  declareOutput(corruptPort);
}

void NetworkSimulator::publish(const std::string& port, Value value) {
  // With no host, nothing would ever collect the value.
  if (Session::isHosted()) published.emplace_back(port, std::move(value));
}

void NetworkSimulator::publishPayload(const std::string& port, const Bytes& payload, Encoding encoding) {
  if (auto value = decodePayload(payload, encoding)) publish(port, std::move(*value));
  else countCorruptPayload();
}

void NetworkSimulator::countCorruptPayload() { publish(corruptPort, ++corruptPayloads); }

Description NetworkSimulator::init(const Context& context) {
  run = context;
  // Such a simulator takes its parameters from its command line, so here they all count as read.
  static_cast<void>(context.parameters.asRecord());
  const double ratio = static_cast<double>(clockUnitsPerSecond()) * run.timeUnit / run.ticksPerUnit;
  const double factor = std::max(ratio, 1 / ratio);
  if (std::abs(factor / std::round(factor) - 1) > 1e-12 || factor >= 0x1p63) {
    throw InputError("the scenario's resolution does not fit the simulator's", {},
                     "Choose a resolution that is a power of ten.");
  }
  (ratio >= 1 ? unitsPerTick : ticksPerClockUnit) = std::llround(factor);
  phase = Phase::Running;
  return description;
}

std::optional<NetworkSimulator::Clock> NetworkSimulator::toClock(double time) const {
  const double ticks = run.toTick(time) - run.toTick(run.start);
  if (ticks * static_cast<double>(unitsPerTick) >= 0x1p63) return std::nullopt;
  return divideUp(static_cast<std::int64_t>(ticks), ticksPerClockUnit) * unitsPerTick;
}

double NetworkSimulator::toTime(Clock time) const {
  const double ticks = static_cast<double>(divideUp(time, unitsPerTick)) * static_cast<double>(ticksPerClockUnit);
  return run.toTime(run.toTick(run.start) + ticks);
}

double NetworkSimulator::getNextInternalEventTime() const {
  if (phase != Phase::Running) return never;
  if (!published.empty()) return run.start;  // The simulator published while it was being set up.
  const std::optional<Clock> next = nextEventTime();
  return next ? toTime(*next) : never;
}

void NetworkSimulator::processInternalEvent(double time) {
  const double due = run.toTime(run.toTick(time));
  for (auto next = nextEventTime(); phase == Phase::Running && next && toTime(*next) <= due; next = nextEventTime()) {
    if (!runNextEvent()) phase = Phase::Ended;
  }
  for (auto& [port, value] : published) emit(port, std::move(value));
  published.clear();
}

void NetworkSimulator::processExternalEvent(const Value& value, double time, const std::string& port) {
  if (phase != Phase::Running) {
    lateInputs++;
    return;
  }
  const std::optional<Clock> clock = toClock(time);
  if (!clock) throw Error("the simulator's clock cannot count this far", "Give the simulator a coarser resolution.");
  for (const InputHandler& handler : inputHandlers.at(port)) handler(value, *clock);
}

void NetworkSimulator::close() {
  if (corruptPayloads > 0) warn("corrupt payloads dropped: " + std::to_string(corruptPayloads));
  if (lateInputs > 0) warn("inputs dropped after the simulator ended its run: " + std::to_string(lateInputs));
  if (phase == Phase::Running) {
    const std::optional<Clock> stop = toClock(run.stop), next = nextEventTime();
    if (stop && (!next || *next > *stop)) idleUntil(*stop);
  }
  phase = Phase::Ended;
}

}  // namespace simgate
