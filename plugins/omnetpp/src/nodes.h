#pragma once

#include <omnetpp.h>

#include <map>

#include "simgate/flow_statistics.h"
#include "simgate/model.h"

namespace simgate {

class OmnetppBridge;

/// A module that sends and receives for a node.
class Endpoint {
 public:
  virtual ~Endpoint() = default;
  /// Called in the module's context.
  virtual void sendMessage(Message message) = 0;
};

/// A module that holds a node's position.
class Movable {
 public:
  virtual ~Movable() = default;
  virtual void moveTo(const Place& place) = 0;
};

/// The network's nodes by name, and the ports `send`, `received`, `nodes`, `positions` and `statistics`.
class Nodes {
 public:
  struct Flow {
    /// In the statistics.
    std::uint32_t index = 0;
    /// Messages that never left.
    std::uint64_t dropped = 0;
  };

  explicit Nodes(OmnetppBridge& bridge) : bridge(bridge) {}

  /// The name under which the module, or one around it, joined. Else its path in the network.
  std::string nameOf(const omnetpp::cModule& host) const;
  /// The same, unless the parameter `node` of `part` gives a name.
  std::string nameOf(const omnetpp::cModule& host, const omnetpp::cModule& part) const;
  /// Where a node that is now joining starts, or null.
  const Place* startOf(const omnetpp::cModule& host) const;

  /// `module` is an Endpoint.
  void addEndpoint(const std::string& name, const omnetpp::cModule& module);
  /// `module` is a Movable.
  void addMovable(const std::string& name, const omnetpp::cModule& module);
  omnetpp::cModule* findEndpoint(const std::string& name) const;
  /// In the order of their names.
  std::vector<omnetpp::cModule*> endpointsExcept(const omnetpp::cModule& sender) const;
  /// The module that joined under this name, or has it as its path.
  omnetpp::cModule* findHost(const std::string& name) const;

  /// For the flows of declared ports, in a network with no endpoint.
  void wantStatistics() { hasFlows = true; }
  /// Numbers the message in a flow, which is added on first use. With no name, it is named after its two ends.
  Flow& noteSent(Message& message, FlowStatistics::Flow flow);
  /// Counts a message that cannot leave as sent and lost, and tells of it.
  void drop(Message message, const std::string& reason, const std::string& advice = "", const std::string& flow = "");
  void dropForAbsence(Message message, const std::string& flow = "");

  void offerPorts(const Context& context);
  bool hasPort(const std::string& port) const { return ports.count(port) > 0; }
  void warnOfLosses();

  /// Set by the library for a framework that must be prepared for a node's deletion.
  void (*beforeLeaving)(omnetpp::cModule& host) = nullptr;

 private:
  using Directory = std::map<std::string, int>;

  static omnetpp::cModule* find(const Directory& directory, const std::string& name);
  std::vector<omnetpp::cModule*> movablesOf(const std::string& name) const;

  void send(Message message);
  void update(const Roster::Changes& changes);
  void join(const Place& place);
  void leave(const std::string& name);
  void move(const Place& place);
  void setCoordinates(omnetpp::cModule& host, const Place& place);

  OmnetppBridge& bridge;
  std::set<std::string> ports;
  /// Module ids, since the model may delete a module at any time.
  Directory endpoints, joined;
  /// A node's antennas may have positions of their own.
  std::multimap<std::string, int> movables;
  std::map<int, std::string> joinedNames;
  const Place* joining = nullptr;
  Roster roster;
  /// By name, and by whether the statistics list it.
  std::map<std::pair<std::string, bool>, Flow> flows;
  bool hasFlows = false;
};

}  // namespace simgate
