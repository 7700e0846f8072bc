#include "network.h"

#include <ns3/net-device-queue-interface.h>
#include <ns3/traffic-control-helper.h>

#include "../src/messenger.h"

using namespace ns3;
using simgate::Messenger;
using simgate::Ns3Bridge;
using simgate::Value;

namespace {

simgate::Protocol ProtocolOf(const Value& flow) {
  return flow["protocol"].asText() == "tcp" ? simgate::Protocol::Tcp : simgate::Protocol::Udp;
}

bool IsOn(const Value& value, const std::string& port) {
  if (value.is<bool>()) return value.asBoolean();
  const bool isNumber = value.is<double>() || value.is<std::int64_t>();
  if (isNumber && (value.asNumber() == 0 || value.asNumber() == 1)) return value.asNumber() == 1;
  throw simgate::InputError("the input \"" + port + "\" takes true or 1 for up, and false or 0 for down");
}

}  // namespace

Network::Network(const simgate::Context& context)
    : description(context.parameters), internet(NewInternet(description["usesIpv6"].asBoolean())), routes(*internet) {
  const double origin = context.start * context.timeUnit;
  const double span = std::min(context.stop * context.timeUnit - origin, 9e9);
  nodes.Create(description["nodes"].asList().size());
  for (auto node = nodes.Begin(); node != nodes.End(); ++node) internet->Install(*node);
  for (const Value& medium : description["media"].asList()) AddMedium(medium, NanoSeconds(std::llround(span * 1e9)));
  for (const Value& flow : description["flows"].asList()) AddFlow(flow);
  for (const Value& entry : description["traffic"].asList()) AddTraffic(entry, origin);
  BindNodes();

  Ns3Bridge& bridge = Ns3Bridge::instance();
  bridge.drains = true;
  bridge.largestDatagram = description["largestDatagram"].asInteger();
  bridge.declareStatistics();
  bridge.declareLookahead(description["lookahead"].asNumber());
}

void Network::AddMedium(const Value& settings, Time stop) {
  const std::string& kind = settings["kind"].asText();
  if (kind == "link") media.push_back(NewLink(settings, description["usesIpv6"].asBoolean()));
  else if (kind == "lan") media.push_back(NewLan(settings));
  else radios.push_back(media.emplace_back(kind == "wifi" ? NewWifi(settings) : NewLrWpan(settings)).get());
  Medium& medium = *media.back();

  if (const Value* file = settings.find("capture")) {
    medium.capture = std::make_unique<Capture>((*file)["path"].asText(), (*file)["linkType"].asInteger(), stop);
    // Not yet: a run that is refused must leave the files of the last one alone.
    Simulator::ScheduleNow([&medium] { medium.capture->Open(); });
  }
  NodeContainer members;
  for (const Value& index : settings["nodes"].asList()) members.Add(NodeAt(index));
  Attach(medium, members);
  if (const Value* port = settings.find("up")) BindSwitch(port->asText(), medium);
}

void Network::Attach(Medium& medium, const NodeContainer& members) {
  const NetDeviceContainer devices = medium.Install(members);
  for (auto device = devices.Begin(); device != devices.End(); ++device) {
    internet->AddInterface(*device);
    routes.Attach(*device, medium);
    // As ns-3's address helpers do, unless the device's queue is to be the only one.
    const auto queues = (*device)->GetObject<NetDeviceQueueInterface>();
    if (queues && !medium.settings.find("queue"))
      TrafficControlHelper::Default(queues->GetNTxQueues()).Install(*device);
  }
}

void Network::BindSwitch(const std::string& port, Medium& medium) {
  simgate::BindInput(port, [this, port, &medium](const Value& value) {
    const bool isUp = IsOn(value, port);
    if (std::exchange(medium.isUp, isUp) != isUp) routes.Renew();
  });
}

Address Network::Connect(const Value& flow) {
  const Ptr<Node> from = NodeAt(flow["from"]), to = NodeAt(flow["to"]);
  routes.Connect(from, to);
  if (ProtocolOf(flow) == simgate::Protocol::Tcp) routes.Connect(to, from);
  return internet->SocketAddress(to, nextPortNumber);
}

void Network::AddFlow(const Value& flow) {
  const std::string& name = flow["name"].asText();
  const Address peer = Connect(flow);
  const auto receiver = simgate::BindOutput(name, NodeAt(flow["to"]), nextPortNumber++, ProtocolOf(flow));
  receiver->SetEnvelope(flow["envelope"].asBoolean());
  const auto sender = simgate::BindInput(name, NodeAt(flow["from"]), peer, ProtocolOf(flow));
  sender->SetNames(name, description["nodes"].asList()[flow["to"].asInteger()].asText());
  if (const Value* size = flow.find("size")) sender->SetSize(size->asInteger());
}

void Network::AddTraffic(const Value& settings, double origin) {
  const auto sender = CreateObject<simgate::Sender>(Connect(settings), ProtocolOf(settings));
  NodeAt(settings["to"])->AddApplication(CreateObject<simgate::Receiver>(nextPortNumber++, ProtocolOf(settings)));
  NodeAt(settings["from"])->AddApplication(sender);
  sender->SetNames(settings["name"].asText(), description["nodes"].asList()[settings["to"].asInteger()].asText());
  sender->SetSize(settings["size"].asInteger());
  // Applications start in an event of time 0 that is not in the queue yet.
  Simulator::ScheduleNow(
      [this, sender, settings, origin] { traffic.emplace_back(sender, settings, origin, traffic.size()); });
}

void Network::BindNodes() {
  Messenger& messenger = Messenger::instance();
  const simgate::List& names = description["nodes"].asList();
  for (std::size_t i = 0; i < names.size(); i++) messenger.add(names[i].asText(), nodes.Get(i));
  for (const simgate::Place& place : simgate::readPlaces(description["positions"], "positions")) messenger.move(place);
  messenger.prepareRoute = [this](Ptr<Node> from, Ptr<Node> to) { routes.Connect(from, to); };

  // A flow may have one of these names, and then keeps it.
  const Ns3Bridge& bridge = Ns3Bridge::instance();
  if (!bridge.hasPort("send") && !bridge.hasPort("received")) messenger.declareMessages();
  if (!radios.empty()) BindMovingNodes(*radios.front());
}

void Network::BindMovingNodes(Medium& radio) {
  Messenger& messenger = Messenger::instance();
  messenger.declarePositions();
  messenger.declareNodes();
  messenger.join = [this, &radio](const std::string&) { return Join(radio); };
  messenger.leave = [this](Ptr<Node> node) { vacant.emplace_back(node, Simulator::Now()); };
  messenger.setPresent = [this](Ptr<Node> node, bool isPresent) {
    for (Medium* each : radios) each->SetPresent(node, isPresent);
  };
}

Ptr<Node> Network::Join(Medium& radio) {
  // Every device that a channel ever had costs time for each frame, so one is used again once its queues are empty.
  if (!vacant.empty() && Simulator::Now() - vacant.front().second >= Seconds(10)) {
    const Ptr<Node> node = vacant.front().first;
    vacant.pop_front();
    return node;
  }
  const auto node = CreateObject<Node>();
  internet->Install(node);
  Attach(radio, NodeContainer(node));
  return node;
}

void Network::Close() {
  std::set<std::string> unplaced;
  for (const Medium* radio : radios) {
    for (const Value& index : radio->settings["nodes"].asList()) {
      const std::string& name = description["nodes"].asList()[index.asInteger()].asText();
      if (!Messenger::instance().wasPlaced(name)) unplaced.insert(name);
    }
  }
  if (!unplaced.empty()) {
    Ns3Bridge::instance().warn("nodes with a radio and no position, which stood at (0, 0): " +
                               std::to_string(unplaced.size()) + ". Add \"" + *unplaced.begin() + "\" to `positions`.");
  }
  for (const auto& medium : media) {
    if (medium->capture) medium->capture->Close();
  }
}
