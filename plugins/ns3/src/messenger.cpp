// An ns-3 that was built without its internet module has no messages.
#if __has_include(<ns3/ipv4.h>)
#include "messenger.h"

#include <ns3/inet-socket-address.h>
#include <ns3/inet6-socket-address.h>
#include <ns3/ipv4.h>
#include <ns3/ipv6.h>
#include <ns3/object-factory.h>
#include <ns3/simulator.h>
#include <ns3/vector.h>

#include "bridge.h"
#include "message_tag.h"
#include "sockets.h"

using ns3::Ptr;
using ns3::Socket;

namespace simgate {
namespace {

/// Above the ready network's flows, and below the numbers that ns-3 hands to senders.
constexpr std::uint16_t messagePort = 49100;
/// Interface 0 is the loopback.
constexpr std::uint32_t firstInterface = 1;

template <class Ip>
void setInterfaces(Ptr<ns3::Node> node, bool isUp) {
  const Ptr<Ip> ip = node->GetObject<Ip>();
  for (std::uint32_t i = firstInterface; ip && i < ip->GetNInterfaces(); i++) isUp ? ip->SetUp(i) : ip->SetDown(i);
}

/// The first of IPv4, else the first global one of IPv6, else a link-local one. Invalid if it has none.
ns3::Address firstAddressOf(Ptr<ns3::Node> node) {
  const auto ipv4 = node->GetObject<ns3::Ipv4>();
  for (std::uint32_t i = firstInterface; ipv4 && i < ipv4->GetNInterfaces(); i++) {
    if (ipv4->GetNAddresses(i) > 0) return ipv4->GetAddress(i, 0).GetLocal();
  }
  ns3::Address linkLocal;
  const auto ipv6 = node->GetObject<ns3::Ipv6>();
  for (std::uint32_t i = firstInterface; ipv6 && i < ipv6->GetNInterfaces(); i++) {
    for (std::uint32_t k = 0; k < ipv6->GetNAddresses(i); k++) {
      const ns3::Ipv6Address address = ipv6->GetAddress(i, k).GetAddress();
      if (!address.IsLinkLocal()) return address;
      if (linkLocal.IsInvalid()) linkLocal = address;
    }
  }
  return linkLocal;
}

/// By name, so that the bridge also serves an ns-3 with no mobility module.
Ptr<ns3::Object> mobilityOf(Ptr<ns3::Node> node) {
  const char* const type = "ns3::MobilityModel";
  return hasPart(node, type) ? node->GetObject<ns3::Object>(ns3::TypeId::LookupByName(type)) : nullptr;
}

std::string quoted(const std::string& name) { return '"' + name + '"'; }

}  // namespace

Messenger& Messenger::instance() {
  // Never destroyed: by then ns-3 is gone, which its sockets would call.
  static Messenger& messenger = *new Messenger;
  return messenger;
}

Messenger::Messenger()
    : setPresent([](Node node, bool isPresent) {
        setInterfaces<ns3::Ipv4>(node, isPresent);
        setInterfaces<ns3::Ipv6>(node, isPresent);
      }) {}

void Messenger::declareMessages() {
  if (!declared.insert("send").second) return;
  Ns3Bridge& bridge = Ns3Bridge::instance();
  bridge.declarePayloadOutput("received");
  bridge.declareStatistics();
  BindInput("send", [this, &bridge](const Value& value) {
    for (Message& message : bridge.readSend(value, bridge.now())) {
      // Its sender may join or move among the other inputs.
      bridge.afterInputs([this, message] { send(message); });
    }
  });
}

void Messenger::declarePositions() {
  if (!declared.insert("positions").second) return;
  BindInput("positions", [this](const Value& value) {
    for (const Place& place : readPlaces(value, "positions")) move(place);
  });
}

void Messenger::declareNodes() {
  if (declared.insert("nodes").second) BindInput("nodes", [this](const Value& value) { updateNodes(value); });
}

void Messenger::add(const std::string& name, Node node, const ns3::Address& address) {
  Ns3Bridge& bridge = Ns3Bridge::instance();
  if (name.empty() || name == "*") throw Error("no node can have the name " + quoted(name));
  if (!members.emplace(name, Member{node, address, true}).second) throw Error("two nodes are named " + quoted(name));
  if (!bridge.nodeNames.emplace(node->GetId(), name).second) {
    throw Error("the node " + quoted(bridge.nameOf(node)) + " cannot also be named " + quoted(name));
  }
  // The program may install the internet stack later.
  ns3::Simulator::ScheduleWithContext(node->GetId(), ns3::Time(0), [this, node] { socketsOf(node); });
}

const Messenger::Sockets& Messenger::socketsOf(Node node) {
  const auto [entry, isNew] = sockets.try_emplace(node->GetId());
  if (!isNew) return entry->second;
  const auto open = [&](const ns3::Address& local) {
    const Ptr<Socket> socket = newSocket(node, Protocol::Udp);
    if (socket->Bind(local) < 0)
      throw Error("messages need UDP port " + std::to_string(messagePort) + ", which is taken");
    socket->SetAllowBroadcast(true);
    socket->SetRecvCallback(ns3::MakeCallback(&Messenger::receive, this));
    return socket;
  };
  const bool hasIpv6 = node->GetObject<ns3::Ipv6>() != nullptr;
  if (!hasIpv6 || node->GetObject<ns3::Ipv4>()) entry->second.ipv4 = open(ns3::InetSocketAddress(messagePort));
  if (hasIpv6) entry->second.ipv6 = open(ns3::Inet6SocketAddress(messagePort));
  return entry->second;
}

Messenger::Member* Messenger::present(const std::string& name) {
  const auto found = members.find(name);
  return found != members.end() && found->second.isPresent ? &found->second : nullptr;
}

void Messenger::move(const Place& place) {
  Ns3Bridge& bridge = Ns3Bridge::instance();
  const auto member = members.find(place.name);
  const Ptr<ns3::Object> mobility = member == members.end() ? nullptr : mobilityOf(member->second.node);
  if (mobility) {
    mobility->SetAttribute("Position", ns3::VectorValue(ns3::Vector(place.x, place.y, place.z)));
    member->second.wasPlaced = true;
  } else if (member == members.end()) {
    bridge.countDropped("positions of unknown nodes ignored",
                        "The first was " + quoted(place.name) + ". Only the input `nodes` adds a node.");
  } else {
    bridge.countDropped("positions ignored as their node has no radio or no mobility model",
                        "The first was " + quoted(place.name) + ".");
  }
}

void Messenger::updateNodes(const Value& nodes) {
  Ns3Bridge& bridge = Ns3Bridge::instance();
  const Roster::Changes changes = roster.update(nodes);
  for (const std::string& name : changes.left) {
    Member& member = members.at(name);
    member.isPresent = false;
    setPresent(member.node, false);
    if (member.isFixed) continue;
    if (leave) leave(member.node);
    bridge.nodeNames.erase(member.node->GetId());
    members.erase(name);
  }
  for (const Place& place : changes.joined) {
    if (const auto known = members.find(place.name); known != members.end()) {
      if (!std::exchange(known->second.isPresent, true)) setPresent(known->second.node, true);
      move(place);
      continue;
    }
    const Node node = join(place.name);
    if (!node || !bridge.nodeNames.emplace(node->GetId(), place.name).second) {
      throw Error("the program gave no node of its own for " + quoted(place.name));
    }
    ns3::TypeId standing;
    if (!mobilityOf(node) && ns3::TypeId::LookupByNameFailSafe("ns3::ConstantPositionMobilityModel", &standing)) {
      node->AggregateObject(ns3::ObjectFactory(standing.GetName()).Create());
    }
    members.emplace(place.name, Member{node, {}, false});
    move(place);
    if (sockets.count(node->GetId()) > 0) setPresent(node, true);
    // ns-3 would do so in a later event, and the node may send before that.
    node->Initialize();
    socketsOf(node);
  }
  for (const Place& place : changes.stayed) move(place);
}

void Messenger::send(Message message) {
  Ns3Bridge& bridge = Ns3Bridge::instance();
  bridge.statistics.noteSent(message, bridge.now());
  const auto drop = [&](const std::string& why, const std::string& advice = "") {
    bridge.statistics.noteLost(message.flow, message.number);
    bridge.countDropped("messages dropped as " + why,
                        "The first was from " + quoted(message.from) + " to " + quoted(message.to) + "." + advice);
  };
  const Member *from = present(message.from), *to = present(message.to);
  if (!from || (!to && !message.isBroadcast())) return drop("their node was not in the network");
  if (from == to) return drop("they were for their own sender");
  requireDatagramSize(message.size.value_or(0));
  const Bytes payload = message.payload();
  requireDatagramSize(payload.size());
  if (bridge.statistics.isFrozen()) return;
  const Ptr<ns3::Packet> packet = taggedPacket(payload, message);
  if (!(to ? unicast(packet, *from, *to) : broadcast(packet, from->node))) drop("there was no route");
}

bool Messenger::unicast(Ptr<ns3::Packet> packet, const Member& from, const Member& to) {
  if (prepareRoute) prepareRoute(from.node, to.node);
  const ns3::Address address = to.address.IsInvalid() ? firstAddressOf(to.node) : to.address;
  const auto& [ipv4, ipv6] = socketsOf(from.node);
  if (ipv4 && ns3::Ipv4Address::IsMatchingType(address)) {
    return ipv4->SendTo(packet, 0, ns3::InetSocketAddress(ns3::Ipv4Address::ConvertFrom(address), messagePort)) >= 0;
  }
  return ipv6 && ns3::Ipv6Address::IsMatchingType(address) &&
         ipv6->SendTo(packet, 0, ns3::Inet6SocketAddress(ns3::Ipv6Address::ConvertFrom(address), messagePort)) >= 0;
}

bool Messenger::broadcast(Ptr<ns3::Packet> packet, Node from) {
  bool isSent = false;
  const auto sendOn = [&](Ptr<Socket> socket, Ptr<ns3::NetDevice> device, const ns3::Address& everyone) {
    socket->BindToNetDevice(device);
    isSent |= socket->SendTo(packet->Copy(), 0, everyone) >= 0;
    socket->BindToNetDevice(nullptr);
  };
  const Sockets& own = socketsOf(from);
  const auto ipv4 = from->GetObject<ns3::Ipv4>();
  std::set<ns3::Ipv4Address> sources;
  for (std::uint32_t i = firstInterface; ipv4 && i < ipv4->GetNInterfaces(); i++) {
    // IPv4 itself sends on every interface that has the source's address.
    if (ipv4->GetNAddresses(i) == 0 || !sources.insert(ipv4->GetAddress(i, 0).GetLocal()).second) continue;
    sendOn(own.ipv4, ipv4->GetNetDevice(i), ns3::InetSocketAddress(ns3::Ipv4Address::GetBroadcast(), messagePort));
  }
  const auto ipv6 = from->GetObject<ns3::Ipv6>();
  for (std::uint32_t i = firstInterface; ipv6 && i < ipv6->GetNInterfaces(); i++) {
    if (ipv4 && ipv4->GetInterfaceForDevice(ipv6->GetNetDevice(i)) >= 0) continue;
    const ns3::Inet6SocketAddress everyone(ns3::Ipv6Address::GetAllNodesMulticast(), messagePort);
    sendOn(own.ipv6, ipv6->GetNetDevice(i), everyone);
  }
  return isSent;
}

void Messenger::receive(Ptr<Socket> socket) {
  Ns3Bridge& bridge = Ns3Bridge::instance();
  const auto name = bridge.nodeNames.find(socket->GetNode()->GetId());
  while (const Ptr<ns3::Packet> packet = socket->Recv()) {
    if (name == bridge.nodeNames.end() || !present(name->second)) continue;
    const std::vector<Message> tagged = messagesIn(*packet);
    if (tagged.empty() || bytesOf(*packet) != tagged.front().payload()) {
      if (!bridge.statistics.isFrozen()) bridge.countCorruptPayload();
      continue;
    }
    const Message& message = tagged.front();
    // The node may have had another name when this was sent.
    if (message.isBroadcast() ? message.from == name->second : message.to != name->second) continue;
    bridge.statistics.noteDelivered(message, bridge.now());
    if (!bridge.statistics.isFrozen()) bridge.publish("received", message.envelope(name->second));
  }
}

void BindNode(const std::string& name, Ptr<ns3::Node> node, const ns3::Address& address) {
  if (!address.IsInvalid() && !ns3::Ipv4Address::IsMatchingType(address) &&
      !ns3::Ipv6Address::IsMatchingType(address)) {
    throw Error("the address of " + quoted(name) + " is no Ipv4Address or Ipv6Address", "Leave out the port number.");
  }
  Messenger& messenger = Messenger::instance();
  messenger.declareMessages();
  messenger.declarePositions();
  messenger.add(name, node, address);
}

void BindMovingNodes(std::function<Ptr<ns3::Node>(const std::string&)> join,
                     std::function<void(Ptr<ns3::Node>)> leave) {
  Messenger& messenger = Messenger::instance();
  messenger.declareMessages();
  messenger.declarePositions();
  messenger.declareNodes();
  messenger.join = std::move(join);
  messenger.leave = std::move(leave);
}

}  // namespace simgate
#endif
