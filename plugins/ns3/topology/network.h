#pragma once

#include <deque>
#include <list>

#include "routes.h"
#include "simgate/model.h"
#include "traffic.h"

/// The ready network. The context's parameters are the description of topology.ts, which has checked them.
class Network {
 public:
  explicit Network(const simgate::Context& context);

  void Close();

 private:
  void AddMedium(const simgate::Value& settings, ns3::Time stop);
  void Attach(Medium& medium, const ns3::NodeContainer& members);
  void BindSwitch(const std::string& port, Medium& medium);
  void AddFlow(const simgate::Value& flow);
  void AddTraffic(const simgate::Value& settings, double origin);
  /// Connects the ends of a flow or of traffic, and returns where it is sent to.
  ns3::Address Connect(const simgate::Value& flow);
  void BindNodes();
  void BindMovingNodes(Medium& radio);
  ns3::Ptr<ns3::Node> Join(Medium& radio);
  ns3::Ptr<ns3::Node> NodeAt(const simgate::Value& index) const { return nodes.Get(index.asInteger()); }

  const simgate::Value description;
  const std::unique_ptr<Internet> internet;
  Routes routes;
  ns3::NodeContainer nodes;
  std::vector<std::unique_ptr<Medium>> media;
  std::vector<Medium*> radios;
  std::list<Traffic> traffic;
  std::uint16_t nextPortNumber = 1024;
  /// Nodes whose names have gone, and since when.
  std::deque<std::pair<ns3::Ptr<ns3::Node>, ns3::Time>> vacant;
};
