#pragma once

#include <limits>
#include <unordered_map>

#include "simgate/error.h"
#include "simgate/value.h"

namespace simgate {

/// The next time of a passive model.
inline constexpr double never = std::numeric_limits<double>::infinity();

/// Times are in the model's time unit: seconds, unless the scenario gives it a `timeUnit`.
struct Context {
  std::string name;
  /// A record.
  Value parameters = Record{};
  double start = 0;
  double stop = 0;
  /// From 1 to 2^31 - 1.
  std::uint32_t seed = 1;
  /// The host rounds every time to a whole tick.
  double ticksPerUnit = 1;
  /// Seconds in one unit of the model's time.
  double timeUnit = 1;
  /// The names that the scenario uses, so that a model can offer ports on demand.
  std::vector<std::string> linkedInputs;
  std::vector<std::string> observedOutputs;
  bool observesAll = false;

  /// A numeric parameter. Throws an InputError if it is of another kind.
  double number(const std::string& parameter, double fallback) const;
  double toTick(double time) const;
  double toTime(double tick) const { return tick / ticksPerUnit; }
};

struct Port {
  Port(const char* name) : name(name) {}
  Port(std::string name, std::string type = "", std::string unit = "")
      : name(std::move(name)), type(std::move(type)), unit(std::move(unit)) {}

  std::string name;
  /// boolean, number, integer, string, bytes, list, record or signal. Empty: any value.
  std::string type;
  std::string unit;
  /// Its events sample a quantity that also changes between them.
  bool continuous = false;
  /// Of an input: it is read only at the model's own events, as by a model with a fixed step.
  bool sampled = false;
  /// It carries a difference, such as a rise in temperature, so no unit's offset applies.
  bool relative = false;
};

struct Description {
  std::vector<Port> inputs;
  std::vector<Port> outputs;
  /// An input at t causes no output before t + lookahead.
  double lookahead = 0;
  /// The host will not ask for the next time between an internal event and the inputs of the same microstep.
  bool confluent = false;
  /// Asks for the scenario's waitForInputs: its event at a time comes after its inputs of that time.
  bool waitForInputs = false;
};

/// One model. Times never decrease. An exception fails the run, and only close() follows it.
class Model {
 public:
  virtual ~Model() = default;

  virtual Description init(const Context& context) = 0;
  virtual double getNextInternalEventTime() const { return never; }
  /// The only call that may emit.
  virtual void processInternalEvent(double /*time*/) {}
  /// By default, it warns that the input is dropped.
  virtual void processExternalEvent(const Value& value, double time, const std::string& port);
  virtual void close() {}

 protected:
  /// May put several values on one port.
  void emit(const std::string& port, Value value);
  /// Tells the user, and keeps the text in run.json.
  void warn(std::string message) { warnings.push_back(std::move(message)); }

 private:
  friend class Dispatcher;

  std::unordered_map<std::string, std::uint32_t> outputIndices;
  std::vector<std::pair<std::uint32_t, Value>> emitted;
  std::vector<std::string> warnings;
  bool mayEmit = false;
};

}  // namespace simgate
