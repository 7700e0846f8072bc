#pragma once

#include <functional>
#include <optional>

#include "simgate/flow_statistics.h"
#include "simgate/messages.h"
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
  /// Declares the output `statistics`, unless a port has that name. It gets the table of `statistics` at the end.
  void declareStatistics() { wantsStatistics = true; }
  /// Promises that no input causes an output sooner than this.
  void declareLookahead(double seconds) { lookaheadInSeconds = seconds; }
  bool hasPort(const std::string& port) const;

  /// The messages in a value of the input `send`. Throws an InputError if it has another shape.
  std::vector<Message> readSend(const Value& value, Clock now);
  /// The scenario's time at a reading of the clock.
  double secondsAt(Clock time) const;
  /// Counts something that had no effect. At the end one warning says "`what`: COUNT. `advice`", with the first advice.
  void countDropped(const std::string& what, const std::string& advice = "");

  void publish(const std::string& port, Value value);
  void publishPayload(const std::string& port, const Bytes& payload, Encoding encoding);
  void countCorruptPayload();

  Description init(const Context& context) override;
  double getNextInternalEventTime() const final;
  void processInternalEvent(double time) final;
  void processExternalEvent(const Value& value, double time, const std::string& port) final;
  void close() final;

  FlowStatistics statistics;

 protected:
  virtual Clock clockUnitsPerSecond() const = 0;
  /// Nothing if the queue is empty.
  virtual std::optional<Clock> nextEventTime() const = 0;
  /// Returns false if the event ended the simulation. The model is passive from then on.
  virtual bool runNextEvent() = 0;
  /// Moves the clock to the run's stop time, for final statistics. No event is due until then.
  virtual void idleUntil(Clock time) = 0;
  /// How a user keeps the simulation from ending before the scenario does.
  virtual std::string adviceOnEarlyEnd() const { return "Let it run longer, or lower `stop`."; }
  /// Called at the stop time, before each table of statistics is made.
  virtual void beforeStatistics(Clock /*time*/) {}
  /// The last chance to warn.
  virtual void beforeClose() {}

 private:
  enum class Phase { Declaring, Running, Ended };

  struct Dropped {
    std::string what, advice;
    std::uint64_t count;
  };

  void publishStatistics(Clock now);
  void warnOfEarlyEnd();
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
  std::vector<Dropped> dropped;
  double lookaheadInSeconds = 0;
  bool wantsStatistics = false;
  /// The last table that was published is not the final one.
  bool owesStatistics = false;
  Bytes lastStatistics;
  Clock lastEventTime = 0;
};

}  // namespace simgate
