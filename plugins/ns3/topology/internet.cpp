#include "internet.h"

#include <ns3/arp-cache.h>
#include <ns3/boolean.h>
#include <ns3/icmpv6-l4-protocol.h>
#include <ns3/inet-socket-address.h>
#include <ns3/inet6-socket-address.h>
#include <ns3/internet-stack-helper.h>
#include <ns3/ipv4-interface.h>
#include <ns3/ipv4-l3-protocol.h>
#include <ns3/ipv4-static-routing-helper.h>
#include <ns3/ipv6-interface.h>
#include <ns3/ipv6-l3-protocol.h>
#include <ns3/ipv6-static-routing-helper.h>
#include <ns3/ndisc-cache.h>

#include "addresses.h"

using namespace ns3;

namespace {

template <class Cache, class IpAddress>
void MakeKnown(Ptr<Cache> cache, IpAddress address, const Address& macAddress) {
  if (!cache) return;  // A point-to-point link has none.
  auto* entry = cache->Lookup(address);
  if (!entry) entry = cache->Add(address);
  entry->SetMacAddress(macAddress);
  entry->MarkPermanent();
}

class Internet4 : public Internet {
  void Install(Node node) const override {
    InternetStackHelper helper;
    helper.SetIpv6StackInstall(false);
    helper.Install(node);
  }

  void AddInterface(Device device) const override {
    const auto ip = device->GetNode()->GetObject<Ipv4>();
    const std::uint32_t index = ip->AddInterface(device);
    ip->AddAddress(index, Ipv4InterfaceAddress(Ipv4AddressOf(device->GetNode()), Ipv4Mask::GetOnes()));
    ip->SetUp(index);
  }

  Address SocketAddress(Node node, std::uint16_t portNumber) const override {
    return InetSocketAddress(Ipv4AddressOf(node), portNumber);
  }

  void AddRoute(Node target, Device own, Device neighbour) const override {
    const auto ip = own->GetNode()->GetObject<Ipv4L3Protocol>();
    const std::uint32_t index = ip->GetInterfaceForDevice(own);
    const Ipv4Address next = Ipv4AddressOf(neighbour->GetNode());
    MakeKnown(ip->GetInterface(index)->GetArpCache(), next, neighbour->GetAddress());
    RoutingOf(own->GetNode())->AddHostRouteTo(Ipv4AddressOf(target), next, index);
  }

  void RemoveLastRoute(Node node) const override { RoutingOf(node)->RemoveRoute(RoutingOf(node)->GetNRoutes() - 1); }

  static Ptr<Ipv4StaticRouting> RoutingOf(Node node) {
    return Ipv4StaticRoutingHelper().GetStaticRouting(node->GetObject<Ipv4>());
  }
};

class Internet6 : public Internet {
  void Install(Node node) const override {
    InternetStackHelper helper;
    helper.SetIpv4StackInstall(false);
    helper.Install(node);
    // Addresses are unique as they are, and a router asks for no other router.
    node->GetObject<Icmpv6L4Protocol>()->SetAttribute("DAD", BooleanValue(false));
    node->GetObject<Ipv6>()->SetAttribute("IpForward", BooleanValue(true));
    node->GetObject<Ipv6>()->SetAttribute("SendIcmpv6Redirect", BooleanValue(false));
    // A node has one address on all its interfaces. Later releases would take it on the first one only.
    node->GetObject<Ipv6>()->SetAttributeFailSafe("StrongEndSystemModel", BooleanValue(false));
  }

  void AddInterface(Device device) const override {
    // That of 6LoWPAN. No router may cut a packet up, so the source must know the least from the start.
    constexpr std::uint16_t mtu = 1280;
    if (device->GetMtu() > mtu) device->SetMtu(mtu);
    const auto ip = device->GetNode()->GetObject<Ipv6>();
    const std::uint32_t index = ip->AddInterface(device);
    const bool addsRoute = false;
    ip->AddAddress(index, Ipv6InterfaceAddress(Ipv6AddressOf(device->GetNode()), Ipv6Prefix(128)), addsRoute);
    ip->SetUp(index);
    ip->SetForwarding(index, true);
  }

  Address SocketAddress(Node node, std::uint16_t portNumber) const override {
    return Inet6SocketAddress(Ipv6AddressOf(node), portNumber);
  }

  void AddRoute(Node target, Device own, Device neighbour) const override {
    const auto ip = own->GetNode()->GetObject<Ipv6L3Protocol>();
    const std::uint32_t index = ip->GetInterfaceForDevice(own);
    const Ipv6Address next = Ipv6AddressOf(neighbour->GetNode());
    MakeKnown(ip->GetInterface(index)->GetNdiscCache(), next, neighbour->GetAddress());
    RoutingOf(own->GetNode())->AddHostRouteTo(Ipv6AddressOf(target), next, index);
  }

  void RemoveLastRoute(Node node) const override { RoutingOf(node)->RemoveRoute(RoutingOf(node)->GetNRoutes() - 1); }

  static Ptr<Ipv6StaticRouting> RoutingOf(Node node) {
    return Ipv6StaticRoutingHelper().GetStaticRouting(node->GetObject<Ipv6>());
  }
};

}  // namespace

std::unique_ptr<Internet> NewInternet(bool usesIpv6) {
  if (usesIpv6) return std::make_unique<Internet6>();
  return std::make_unique<Internet4>();
}
