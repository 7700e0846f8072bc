#pragma once

#include <ns3/node.h>
#include <ns3/socket.h>

#include "bridge.h"
#include "simgate/ns3.h"

namespace simgate {

/// Whether an object of this type is aggregated to the node. Its module need not be linked.
inline bool hasPart(ns3::Ptr<ns3::Node> node, const char* typeName) {
  ns3::TypeId type;
  return ns3::TypeId::LookupByNameFailSafe(typeName, &type) && node->GetObject<ns3::Object>(type);
}

inline ns3::Ptr<ns3::Socket> newSocket(ns3::Ptr<ns3::Node> node, Protocol protocol) {
  const char* factory = protocol == Protocol::Udp ? "ns3::UdpSocketFactory" : "ns3::TcpSocketFactory";
  if (!hasPart(node, factory)) {
    throw Error("node " + std::to_string(node->GetId()) + " has a port but no internet stack",
                "Install one with InternetStackHelper.");
  }
  return ns3::Socket::CreateSocket(node, ns3::TypeId::LookupByName(factory));
}

inline void requireDatagramSize(std::size_t bytes) {
  const std::size_t most = Ns3Bridge::instance().largestDatagram;
  if (bytes <= most) return;
  throw Error("a payload of " + std::to_string(bytes) + " bytes does not fit a UDP datagram, which holds " +
                  std::to_string(most) + " in this network",
              "Send it in a flow over TCP, or state a smaller size.");
}

}  // namespace simgate
