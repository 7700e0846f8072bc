#pragma once

#include <omnetpp.h>

#include "error_log.h"
#include "nodes.h"
#include "ports.h"
#include "simgate/network_simulator.h"
#include "simgate/session.h"
#include "unused_settings.h"

namespace simgate {

/// OMNeT++ as a model. Cmdenv runs one simulation at a time, so there is one bridge.
class OmnetppBridge : public NetworkSimulator {
 public:
  static OmnetppBridge& instance();

  /// Runs the simulation's events as the host asks, and ends it with the exception that Cmdenv expects.
  [[noreturn]] void run();
  void noteSimulationError();
  /// If OMNeT++ gave up before run(), answers the host with its error.
  void reportFailedSetUp();

  /// Makes an event of `action`. Within one time, a lower priority comes first.
  void schedule(Clock time, short priority, std::function<void()> action);
  static Clock now() { return omnetpp::simTime().raw(); }

  using Model::warn;

  Ports ports{*this};
  Nodes nodes{*this};
  UnusedSettings unusedSettings;

 private:
  OmnetppBridge();

  Description init(const Context& context) override;
  Clock clockUnitsPerSecond() const override;
  std::optional<Clock> nextEventTime() const override;
  bool runNextEvent() override;
  void idleUntil(Clock time) override;
  std::string adviceOnEarlyEnd() const override;
  void beforeClose() override;

  std::optional<Session> session;
  std::optional<ErrorLog> setUpErrors;
  std::exception_ptr ending;
  /// Thrown by an action. OMNeT++ would pass on its text alone.
  std::exception_ptr actionError;
  bool failed = false;
  /// `simgate check` closes the model without asking for an event.
  mutable bool hasRun = false;
};

}  // namespace simgate
