// A node has one address, on all its interfaces, so that a route to it holds whichever of them is cut.
#pragma once

#include <ns3/ipv4-address.h>
#include <ns3/ipv6-address.h>
#include <ns3/mac16-address.h>
#include <ns3/node.h>

#include "simgate/error.h"

inline const char* const ipv6Prefix = "fd00::";

/// 10.0.0.1 for the first node.
inline ns3::Ipv4Address Ipv4AddressOf(ns3::Ptr<ns3::Node> node) {
  return ns3::Ipv4Address((10u << 24) + node->GetId() + 1);
}

inline ns3::Mac16Address ShortAddressOf(ns3::Ptr<ns3::Node> node) {
  const std::uint32_t number = node->GetId() + 1;
  // Higher ones are for multicast.
  if (number >= 0x8000) throw simgate::Error("a network with IEEE 802.15.4 has room for 32767 nodes");
  const std::uint8_t bytes[] = {static_cast<std::uint8_t>(number >> 8), static_cast<std::uint8_t>(number)};
  ns3::Mac16Address address;
  address.CopyFrom(bytes);
  return address;
}

/// fd00::ff:fe00:1 for the first node.
inline ns3::Ipv6Address Ipv6AddressOf(ns3::Ptr<ns3::Node> node) {
  return ns3::Ipv6Address::MakeAutoconfiguredAddress(ShortAddressOf(node), ns3::Ipv6Address(ipv6Prefix));
}
