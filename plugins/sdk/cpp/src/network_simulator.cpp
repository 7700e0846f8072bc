#include "simgate/network_simulator.h"

#include <algorithm>
#include <cmath>
#include <sstream>

#include "simgate/session.h"

namespace simgate {
namespace {

const char* const corruptPort = "corrupt";
const char* const statisticsPort = "statistics";

std::int64_t divideUp(std::int64_t count, std::int64_t divisor) { return count / divisor + (count % divisor != 0); }

/// Whether the scenario links or records this output by name.
bool isNamed(const std::string& output, const Context& run) {
  return std::find(run.observedOutputs.begin(), run.observedOutputs.end(), output) != run.observedOutputs.end();
}

/// Agents are often known by number.
std::string nodeNameIn(const Value& name) {
  if (name.is<double>() || name.is<std::int64_t>()) return std::to_string(name.asInteger());
  return name.asText();
}

Message messageIn(const Value& fields) {
  Message message;
  message.from = nodeNameIn(fields["from"]);
  message.to = nodeNameIn(fields["to"]);
  message.value = fields["value"];
  if (const Value* size = fields.find("size")) {
    const std::int64_t bytes = size->asInteger();
    if (bytes < 0 || bytes > INT32_MAX) throw Error("a size of " + std::to_string(bytes) + " bytes is impossible");
    message.size = static_cast<std::uint32_t>(bytes);
  }
  return message;
}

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

bool NetworkSimulator::hasPort(const std::string& port) const {
  const auto& outputs = description.outputs;
  return inputHandlers.count(port) > 0 ||
         std::any_of(outputs.begin(), outputs.end(), [&](const Port& known) { return known.name == port; });
}

std::vector<Message> NetworkSimulator::readSend(const Value& value, Clock now) {
  std::vector<Message> messages;
  try {
    for (const Value& fields : value.is<List>() ? value.asList() : List{value}) {
      messages.push_back(messageIn(fields));
      messages.back().sent = secondsAt(now);
      for (const auto& field : fields.asRecord()) {
        // With `sent`, what was received can be sent on.
        static const std::set<std::string> known{"from", "to", "value", "size", "sent"};
        if (known.count(field.first) > 0) continue;
        countDropped("fields of `send` that were ignored", "The first was \"" + field.first + "\". Put it in `value`.");
      }
    }
  } catch (const Error& error) {
    throw InputError(std::string("the input \"send\": ") + error.what(), {},
                     "It takes { from, to, value }, with a size in bytes if you like, or a list of those.");
  }
  return messages;
}

double NetworkSimulator::secondsAt(Clock time) const {
  return run.toTick(toTime(time)) / (run.ticksPerUnit / run.timeUnit);
}

void NetworkSimulator::countDropped(const std::string& what, const std::string& advice) {
  const auto known = std::find_if(dropped.begin(), dropped.end(), [&](const Dropped& d) { return d.what == what; });
  if (known == dropped.end()) dropped.push_back({what, advice, 1});
  else known->count++;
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
  description.lookahead = lookaheadInSeconds / run.timeUnit;
  wantsStatistics = wantsStatistics && !hasPort(statisticsPort);
  if (wantsStatistics) {
    description.outputs.emplace_back(statisticsPort, "record");
    wantsStatistics = run.observesAll || isNamed(statisticsPort, run);
  }
  owesStatistics = wantsStatistics;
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
  return std::min(next ? toTime(*next) : never, owesStatistics ? run.stop : never);
}

void NetworkSimulator::processInternalEvent(double time) {
  const double due = run.toTime(run.toTick(time));
  for (auto next = nextEventTime(); phase == Phase::Running && next && toTime(*next) <= due; next = nextEventTime()) {
    lastEventTime = *next;
    if (!runNextEvent()) phase = Phase::Ended;
  }
  if (phase == Phase::Ended) publishStatistics(lastEventTime);
  else if (run.toTick(time) >= run.toTick(run.stop)) publishStatistics(toClock(run.stop).value_or(lastEventTime));
  for (auto& [port, value] : published) emit(port, std::move(value));
  published.clear();
}

void NetworkSimulator::publishStatistics(Clock now) {
  if (!std::exchange(owesStatistics, false)) return;
  beforeStatistics(now);
  Value table = statistics.table(now, clockUnitsPerSecond());
  Bytes encoded = encodePayload(table, Encoding::Checked);
  if (std::exchange(lastStatistics, encoded) != encoded) publish(statisticsPort, std::move(table));
}

void NetworkSimulator::processExternalEvent(const Value& value, double time, const std::string& port) {
  if (phase != Phase::Running) {
    lateInputs++;
    return;
  }
  const std::optional<Clock> clock = toClock(time);
  if (!clock) throw Error("the simulator's clock cannot count this far", "Give the simulator a coarser resolution.");
  for (const InputHandler& handler : inputHandlers.at(port)) handler(value, *clock);
  owesStatistics = wantsStatistics;
}

void NetworkSimulator::warnOfEarlyEnd() {
  const bool isEarly = run.toTick(toTime(lastEventTime)) < run.toTick(run.stop);
  if (!isEarly && lateInputs == 0) return;
  std::ostringstream text;
  text.precision(15);
  text << "the simulator ended its run at " << secondsAt(lastEventTime) << " s";
  if (isEarly) text << ", before the scenario's stop";
  if (lateInputs > 0) text << "; inputs dropped after that: " << lateInputs;
  warn(text.str() + ". " + adviceOnEarlyEnd());
}

void NetworkSimulator::close() {
  // A scenario that asks for their count expects them.
  if (corruptPayloads > 0 && !isNamed(corruptPort, run))
    warn("corrupt payloads dropped: " + std::to_string(corruptPayloads));
  for (const auto& [what, advice, count] : dropped) {
    warn(what + ": " + std::to_string(count) + (advice.empty() ? "" : ". " + advice));
  }
  if (phase != Phase::Declaring) beforeClose();
  if (phase == Phase::Ended) warnOfEarlyEnd();
  if (phase == Phase::Running) {
    const std::optional<Clock> stop = toClock(run.stop), next = nextEventTime();
    if (stop && (!next || *next > *stop)) idleUntil(*stop);
  }
  phase = Phase::Ended;
}

}  // namespace simgate
