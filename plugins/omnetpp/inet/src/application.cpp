#include "application.h"

#include <inet/common/ModuleAccess.h>
#include <inet/common/Simsignals.h>
#include <inet/common/TimeTag_m.h>
#include <inet/common/packet/chunk/ByteCountChunk.h>
#include <inet/common/packet/chunk/BytesChunk.h>
#include <inet/networklayer/common/L3AddressResolver.h>

#include "bridge.h"
#include "fields.h"
#include "objects.h"

using namespace omnetpp;

namespace simgate {
namespace {

constexpr int usualPort = 5000;
/// A larger stated size is only counted, so that a bulk transfer takes no memory.
constexpr std::uint32_t mostPadding = 65535;

inet::L3Address addressOf(cModule& node) {
  inet::L3AddressResolver resolver;
  return resolver.findInterfaceTableOf(&node) ? resolver.addressOf(&node) : inet::L3Address();
}

/// An IP address, or a form such as "router%ppp1" or "server(ipv6)".
inet::L3Address addressSpelt(const std::string& text) {
  inet::L3Address address;
  try {
    inet::L3AddressResolver().tryResolve(text.c_str(), address);
  } catch (const cRuntimeError&) {
    // It is the name of a node that is not there.
  }
  const bool isIp = address.getType() == inet::L3Address::IPv4 || address.getType() == inet::L3Address::IPv6;
  return isIp ? address : inet::L3Address();
}

cModule* hostWith(const inet::L3Address& address) {
  // INET searches the whole network each time.
  static std::map<inet::L3Address, int> hostIds;
  if (!address.isUnicast()) return nullptr;
  inet::L3AddressResolver resolver;
  cModule* host = hostIds.count(address) > 0 ? getSimulation()->getModule(hostIds[address]) : nullptr;
  if (!host || !resolver.interfaceTableOf(host)->isLocalAddress(address)) host = resolver.findHostWithAddress(address);
  if (host) hostIds[address] = host->getId();
  return host;
}

std::string nameAt(const inet::L3Address& address) {
  const cModule* host = hostWith(address);
  return host ? OmnetppBridge::instance().nodes.nameOf(*host) : address.str();
}

}  // namespace

void Application::initialize(int stage) {
  ApplicationBase::initialize(stage);
  if (stage != inet::INITSTAGE_LOCAL) return;
  OmnetppBridge& bridge = OmnetppBridge::instance();
  host = inet::getContainingNode(this);
  localPort = par("localPort");
  outputPort = par("outputPort").stdstringValue();
  isNode = !par("node").stdstringValue().empty();
  nodeName = bridge.nodes.nameOf(*host, *this);
  if (isNode) bridge.nodes.addEndpoint(nodeName, *this);
  if (!outputPort.empty()) bridge.ports.bindOutput(outputPort);

  const std::string inputPort = par("inputPort").stdstringValue();
  if (inputPort.empty() != par("destAddress").stdstringValue().empty()) {
    throw cRuntimeError("inputPort and destAddress need each other");
  }
  if (inputPort.empty()) return;
  bridge.ports.bindInput(*this, inputPort, [this](const Value& value) { takeInput(value); });
  bridge.nodes.wantStatistics();
}

void Application::takeInput(const Value& value) {
  const OmnetppBridge& bridge = OmnetppBridge::instance();
  sendInFlow({nodeName, par("destAddress").stdstringValue(), value, std::nullopt, bridge.secondsAt(bridge.now())},
             par("inputPort").stdstringValue());
}

void Application::sendInFlow(Message message, const std::string& flow) {
  Nodes& nodes = OmnetppBridge::instance().nodes;
  if (const auto length = par("payloadLength").intValue(); !message.size && length >= 0) message.size = length;
  if (message.size == 0u)
    throw InputError("INET cannot carry a message of 0 bytes", {}, "Give it a size of 1 or more.");
  if (operationalState != OPERATING) return nodes.drop(message, "their sender was down", "", flow);
  if (addressOf(*host).isUnspecified()) {
    return nodes.drop(message, "their sender had no address",
                      "A node that joins gets one from **.ipv4.configurator.typename = \"HostAutoConfigurator\".",
                      flow);
  }
  const std::optional<Destination> destination = resolve(message.to);
  if (!destination) return nodes.dropForAbsence(message, flow);
  if (destination->port < 0) {
    return nodes.drop(message, "their destination listens on no port", "Give its application a localPort.", flow);
  }
  nodes.noteSent(message, {flow, "", "", isReliable(), destination->isObserved});
  transmit(message, *destination);
}

std::optional<Application::Destination> Application::resolve(const std::string& to) const {
  const Nodes& nodes = OmnetppBridge::instance().nodes;
  const auto* peer = dynamic_cast<Application*>(nodes.findEndpoint(to));
  int port = par("destPort");
  if (port < 0) port = peer ? peer->localPort : isNode && localPort >= 0 ? localPort : usualPort;
  if (to == "*") return Destination{{}, port, true};

  cModule* node = peer ? peer->host : nodes.findHost(to);
  const inet::L3Address address = node ? addressOf(*node) : addressSpelt(to);
  if (address.isUnspecified()) return std::nullopt;
  if (!node) node = hostWith(address);
  return Destination{address, port, !node || hasPeerIn(*node, port)};
}

bool Application::hasPeerIn(const cModule& node, int port) const {
  for (SubmoduleIterator part(&node); !part.end(); ++part) {
    const auto* peer = dynamic_cast<Application*>(*part);
    if (peer && peer->isReliable() == isReliable() && (port < 0 || peer->localPort == port)) return true;
  }
  return false;
}

inet::Packet* Application::newPacket(const Message& message) {
  inet::Ptr<inet::Chunk> bytes;
  if (message.size > mostPadding) bytes = inet::makeShared<inet::ByteCountChunk>(inet::B(*message.size));
  else if (message.size || !isReliable()) bytes = inet::makeShared<inet::BytesChunk>(message.payload());
  else bytes = inet::makeShared<inet::BytesChunk>(framePayload(message.payload()));
  bytes->addTag<inet::CreationTimeTag>()->setCreationTime(SimTime::fromRaw(message.sentOnClock));
  const auto tag = bytes->addTag<MessageTag>();
  tag->message = std::make_shared<Message>(message);
  tag->length = bytes->getChunkLength();
  auto* packet = new inet::Packet(("simgate-" + std::to_string(message.number)).c_str(), bytes);
  emit(inet::packetSentSignal, packet);
  return packet;
}

void Application::deliver(const Message& message, const inet::L3Address& source) {
  OmnetppBridge& bridge = OmnetppBridge::instance();
  const bool isEcho = message.from == nodeName && message.to != nodeName;
  if (!isEcho) {
    bridge.statistics.noteDelivered(message, bridge.now());
    return publish(message);
  }
  Message echo = message;
  echo.from = nameAt(source);
  publish(echo);
}

void Application::deliverForeign(inet::Packet& packet, const inet::L3Address& source) {
  const OmnetppBridge& bridge = OmnetppBridge::instance();
  const cModule* sender = hostWith(source);
  const std::optional<SimTime> created = creationTimeOf(packet);
  // A model that turns packets into bits keeps no tag of any kind.
  if (sender && !created && hasPeerIn(*sender, -1)) return countCorrupt();
  publish({nameAt(source), "", describe(packet), std::nullopt,
           bridge.secondsAt(created.value_or(packet.getCreationTime()).raw())});
}

void Application::countCorrupt() {
  OmnetppBridge::instance().ports.countCorrupt(outputPort.empty() ? "received" : outputPort);
}

void Application::publish(const Message& message) {
  OmnetppBridge& bridge = OmnetppBridge::instance();
  if (isNode) bridge.ports.publish("received", message.envelope(nodeName));
  if (!outputPort.empty()) {
    bridge.ports.publish(outputPort, par("envelope") ? message.envelope(nodeName) : message.value);
  } else if (!isNode) {
    bridge.countDropped("replies dropped", "The first came to " + getFullPath() + ". Give it an outputPort.");
  }
}

}  // namespace simgate
