#pragma once

#include "simgate/network_simulator.h"
#include "simgate/session.h"

namespace simgate {

class SteppedSimulator;

/// ns-3 as a model. ns-3 has one simulator a process, so there is one bridge.
class Ns3Bridge : public NetworkSimulator {
 public:
  static Ns3Bridge& instance();
  ~Ns3Bridge() override;

  /// `handler` runs in an event of the node with the id `context`.
  void bindInput(const std::string& port, std::uint32_t context, std::function<void(const Value&)> handler);
  /// Takes the place of Simulator::Run().
  void run(SteppedSimulator& stepped);

  Description init(const Context& context) override;

  /// Builds the network from the model's parameters, for a program that takes them from the host.
  std::function<void(const Value& parameters)> build;

 private:
  Ns3Bridge();

  Clock clockUnitsPerSecond() const override;
  std::optional<Clock> nextEventTime() const override;
  bool runNextEvent() override;
  void idleUntil(Clock time) override;

  std::optional<Session> session;
  SteppedSimulator* simulator = nullptr;
  std::uint64_t givenRunNumber;
};

}  // namespace simgate
