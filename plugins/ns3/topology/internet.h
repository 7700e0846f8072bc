#pragma once

#include <ns3/net-device.h>
#include <ns3/node.h>

#include <memory>

/// What differs between IPv4 and IPv6.
class Internet {
 public:
  using Node = ns3::Ptr<ns3::Node>;
  using Device = ns3::Ptr<ns3::NetDevice>;

  virtual ~Internet() = default;

  virtual void Install(Node node) const = 0;
  virtual void AddInterface(Device device) const = 0;
  virtual ns3::Address SocketAddress(Node node, std::uint16_t portNumber) const = 0;
  /// Sends what is for `target` from `own` to `neighbour`, whose MAC address it also makes known.
  /// Asking for that would delay a first packet at random, and drop all but three that wait for it.
  virtual void AddRoute(Node target, Device own, Device neighbour) const = 0;
  virtual void RemoveLastRoute(Node node) const = 0;
};

std::unique_ptr<Internet> NewInternet(bool usesIpv6);
