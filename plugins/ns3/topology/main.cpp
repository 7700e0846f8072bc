// The ready program. Its parameters are the Topology of topology.ts, which has checked them.
#include <ns3/csma-helper.h>
#include <ns3/inet-socket-address.h>
#include <ns3/internet-stack-helper.h>
#include <ns3/ipv4-address-helper.h>
#include <ns3/ipv4-global-routing-helper.h>
#include <ns3/ipv4.h>
#include <ns3/neighbor-cache-helper.h>
#include <ns3/point-to-point-helper.h>
#include <ns3/pointer.h>
#include <ns3/simulator.h>

#include "../src/bridge.h"
#include "line_noise.h"
#include "simgate/ns3.h"

using namespace ns3;
using simgate::Value;

namespace {

constexpr std::uint16_t firstPortNumber = 1024;

DataRateValue RateOf(const Value& segment) { return DataRate(segment["rate"].asInteger()); }

TimeValue DelayOf(const Value& segment) { return NanoSeconds(std::llround(segment["delay"].asNumber() * 1e9)); }

NodeContainer MembersOf(const Value& segment, const NodeContainer& nodes) {
  NodeContainer members;
  for (const Value& index : segment["nodes"].asList()) members.Add(nodes.Get(index.asInteger()));
  return members;
}

NetDeviceContainer InstallLink(const Value& link, const NodeContainer& nodes) {
  PointToPointHelper helper;
  helper.SetDeviceAttribute("DataRate", RateOf(link));
  helper.SetChannelAttribute("Delay", DelayOf(link));
  const NetDeviceContainer devices = helper.Install(MembersOf(link, nodes));
  for (auto device = devices.Begin(); device != devices.End(); ++device) {
    const auto noise = CreateObject<LineNoise>(link["lossRate"].asNumber(), link["bitErrorRate"].asNumber());
    (*device)->SetAttribute("ReceiveErrorModel", PointerValue(noise));
  }
  return devices;
}

NetDeviceContainer InstallLan(const Value& lan, const NodeContainer& nodes) {
  CsmaHelper helper;
  helper.SetChannelAttribute("DataRate", RateOf(lan));
  helper.SetChannelAttribute("Delay", DelayOf(lan));
  return helper.Install(MembersOf(lan, nodes));
}

void BindFlow(const Value& flow, std::uint16_t portNumber, const NodeContainer& nodes) {
  const std::string& name = flow["name"].asText();
  const auto protocol = flow["protocol"].asText() == "tcp" ? simgate::Protocol::Tcp : simgate::Protocol::Udp;
  const Ptr<Node> from = nodes.Get(flow["from"].asInteger()), to = nodes.Get(flow["to"].asInteger());
  // Interface 0 is the loopback.
  const Ipv4Address address = to->GetObject<Ipv4>()->GetAddress(1, 0).GetLocal();
  simgate::BindOutput(name, to, portNumber, protocol);
  simgate::BindInput(name, from, InetSocketAddress(address, portNumber), protocol);
}

void Build(const Value& topology) {
  NodeContainer nodes;
  nodes.Create(topology["nodeCount"].asInteger());
  InternetStackHelper internet;
  internet.SetIpv6StackInstall(false);
  internet.Install(nodes);

  Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.252");
  for (const Value& link : topology["links"].asList()) {
    addresses.Assign(InstallLink(link, nodes));
    addresses.NewNetwork();
  }
  addresses.SetBase("11.0.0.0", "255.255.0.0");
  for (const Value& lan : topology["lans"].asList()) {
    // ARP would delay a first packet at random, and drop all but three that wait for it.
    NeighborCacheHelper().PopulateNeighborCache(addresses.Assign(InstallLan(lan, nodes)));
    addresses.NewNetwork();
  }
  Ipv4GlobalRoutingHelper::PopulateRoutingTables();

  std::uint16_t portNumber = firstPortNumber;
  for (const Value& flow : topology["flows"].asList()) BindFlow(flow, portNumber++, nodes);
}

}  // namespace

int main() {
  simgate::Ns3Bridge::instance().build = Build;
  Simulator::Run();
  Simulator::Destroy();
}
