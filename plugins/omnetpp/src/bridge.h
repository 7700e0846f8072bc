#pragma once

#include <omnetpp.h>

#include "simgate/network_simulator.h"
#include "simgate/session.h"

namespace simgate {

/// OMNeT++ as a model. Cmdenv runs one simulation at a time, so there is one bridge.
class OmnetppBridge : public NetworkSimulator {
 public:
  static OmnetppBridge& instance();

  /// Runs the simulation's events as the host asks, and ends it with the exception that Cmdenv expects.
  [[noreturn]] void run();
  void noteSimulationError();

  using Model::warn;

 private:
  OmnetppBridge();

  Clock clockUnitsPerSecond() const override;
  std::optional<Clock> nextEventTime() const override;
  bool runNextEvent() override;
  void idleUntil(Clock time) override;

  std::optional<Session> session;
  std::exception_ptr ending;
  bool failed = false;
};

}  // namespace simgate
