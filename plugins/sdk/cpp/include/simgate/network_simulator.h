#pragma once

#include <functional>
#include <optional>

#include "simgate/model.h"
#include "simgate/payload.h"

namespace simgate {

/**
 * A Model for a simulator that has an event queue and an integer clock of its own, which reads 0 at the run's start.
 *
 * Either clock may be the finer one, so every conversion rounds up: no output leaves before its cause, and no input
 * lands in the simulator's past. All events that round to one tick make one internal event.
 */
class NetworkSimulator : public Model {
 public:
  /// A reading of the simulator's clock.
  using Clock = std::int64_t;
  /// Puts an event for this value into the simulator's queue.
  using InputHandler = std::function<void(const Value& value, Clock time)>;

  // Ports are declared before the run. Declaring a name again joins the same port.
  void declareInput(const std::string& port, InputHandler handler);
  void declareOutput(const std::string& port);
  /// Also declares the output `corrupt`, the number of corrupt payloads so far.
  void declarePayloadOutput(const std::string& port);

  void publish(const std::string& port, Value value);
  void publishPayload(const std::string& port, const Bytes& payload, Encoding encoding);
  void countCorruptPayload();

  Description init(const Context& context) override;
  double getNextInternalEventTime() const final;
  void processInternalEvent(double time) final;
  void processExternalEvent(const Value& value, double time, const std::string& port) final;
  void close() final;

 protected:
  virtual Clock clockUnitsPerSecond() const = 0;
  /// Nothing if the queue is empty.
  virtual std::optional<Clock> nextEventTime() const = 0;
  /// Returns false if the event ended the simulation. The model is passive from then on.
  virtual bool runNextEvent() = 0;
  /// Moves the clock to the run's stop time, for final statistics. No event is due until then.
  virtual void idleUntil(Clock time) = 0;

 private:
  enum class Phase { Declaring, Running, Ended };

  void requireDeclaring(const std::string& port) const;
  /// Nothing if the time is past the clock's range.
  std::optional<Clock> toClock(double time) const;
  double toTime(Clock time) const;

  Phase phase = Phase::Declaring;
  Description description;
  std::unordered_map<std::string, std::vector<InputHandler>> inputHandlers;
  std::vector<std::pair<std::string, Value>> published;
  Context run;
  // One of the two is 1.
  std::int64_t unitsPerTick = 1;
  std::int64_t ticksPerClockUnit = 1;
  std::uint64_t corruptPayloads = 0;
  std::uint64_t lateInputs = 0;
};

}  // namespace simgate
