#pragma once

#include <ns3/node.h>

#include <map>

#include "settings.h"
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
  /// Calls it once the other inputs of this instant have been handled.
  void afterInputs(std::function<void()> action);
  /// The simulator's clock, which stays at the stop time while the network drains.
  Clock now() const;
  /// The name that BindNode or ns-3's Names gave it, or else its id.
  std::string nameOf(ns3::Ptr<ns3::Node> node) const;
  /// Adds a flow to the statistics, and returns its index.
  std::uint32_t addFlow(FlowStatistics::Flow flow);
  /// `losses` counts the values that a flow's TCP has given up. They are told at the end.
  void watchConnection(const std::string& flow, std::function<std::uint64_t()> losses);
  /// Takes the place of Simulator::Run().
  void run(SteppedSimulator& stepped);

  Description init(const Context& context) override;

  /// Builds the network, for a program that takes it from the host.
  std::function<void(const Context& context)> build;
  /// Whether the simulator runs on past the end, unseen, to tell packets that are lost from those still on their way.
  bool drains = false;
  std::size_t largestDatagram = 65507;
  /// The last chance to warn.
  std::function<void()> onClose;
  /// By the node's id.
  std::map<std::uint32_t, std::string> nodeNames;
  using NetworkSimulator::warn;

 private:
  Ns3Bridge();

  Clock clockUnitsPerSecond() const override;
  std::optional<Clock> nextEventTime() const override;
  bool runNextEvent() override;
  void idleUntil(Clock time) override;
  std::string adviceOnEarlyEnd() const override;
  void beforeStatistics(Clock time) override;
  void beforeClose() override;

  std::optional<Session> session;
  SteppedSimulator* simulator = nullptr;
  std::uint64_t givenRunNumber;
  Settings settings;
  std::optional<Clock> drainedAt;
  std::vector<std::function<void()>> actionsAfterDrain;
  std::set<std::string> flowNames;
  std::vector<std::pair<std::string, std::function<std::uint64_t()>>> connections;
};

}  // namespace simgate
