#include <inet/common/Simsignals.h>
#include <inet/linklayer/common/InterfaceTag_m.h>
#include <inet/networklayer/common/L3AddressResolver.h>
#include <inet/networklayer/common/L3AddressTag_m.h>
#include <inet/networklayer/common/NetworkInterface.h>
#include <inet/transportlayer/contract/udp/UdpSocket.h>

#include "application.h"
#include "bridge.h"

using namespace omnetpp;

namespace simgate {

class UdpApplication : public Application, private inet::UdpSocket::ICallback {
  static constexpr std::int64_t largestDatagram = 65507;

  bool isReliable() const override { return false; }

  void handleStartOperation(inet::LifecycleOperation*) override {
    socket.setOutputGate(gate("socketOut"));
    socket.setCallback(this);
    socket.bind(localPort);
    socket.setBroadcast(true);
  }

  void dropSockets() override { socket.destroy(); }
  void handleMessageWhenUp(cMessage* message) override { socket.processMessage(message); }

  void transmit(const Message& message, const Destination& destination) override {
    std::unique_ptr<inet::Packet> packet(newPacket(message));
    if (const std::int64_t size = packet->getByteLength(); size > largestDatagram) {
      throw InputError("a message of " + std::to_string(size) + " bytes does not fit a UDP datagram", {},
                       "Give it a size of at most " + std::to_string(largestDatagram) + ", or use a SimgateTcpApp.");
    }
    if (message.isBroadcast()) broadcast(*packet, destination.port);
    else socket.sendTo(packet.release(), destination.address, destination.port);
  }

  /// By default, IPv4 drops a broadcast that names no interface.
  void broadcast(const inet::Packet& packet, int port) {
    const inet::IInterfaceTable& interfaces = *inet::L3AddressResolver().interfaceTableOf(host);
    for (int i = 0; i < interfaces.getNumInterfaces(); i++) {
      const inet::NetworkInterface& interface = *interfaces.getInterface(i);
      if (interface.isLoopback()) continue;
      inet::Packet* copy = packet.dup();
      copy->addTag<inet::InterfaceReq>()->setInterfaceId(interface.getInterfaceId());
      socket.sendTo(copy, inet::Ipv4Address::ALLONES_ADDRESS, port);
    }
  }

  void socketDataArrived(inet::UdpSocket*, inet::Packet* arrived) override {
    const std::unique_ptr<inet::Packet> packet(arrived);
    emit(inet::packetReceivedSignal, arrived);
    const inet::L3Address source = packet->getTag<inet::L3AddressInd>()->getSrcAddress();
    if (packet->getDataLength() == inet::b(0)) return deliverForeign(*packet, source);
    const auto data = packet->peekData(inet::Chunk::PF_ALLOW_ALL);
    const auto regions = data->getAllTags<MessageTag>();
    if (packet->hasBitError() || data->isIncorrect()) countCorrupt();
    else if (regions.empty()) deliverForeign(*packet, source);
    else deliver(*regions.front().getTag()->message, source);
  }

  void socketErrorArrived(inet::UdpSocket*, inet::Indication* error) override {
    delete error;
    OmnetppBridge::instance().countDropped(
        "datagrams that came back as undeliverable",
        "The first was from " + getFullPath() + ". Check its destPort, and that there is a route.");
  }

  void socketClosed(inet::UdpSocket*) override {}

  inet::UdpSocket socket;
};

Define_Module(UdpApplication);

}  // namespace simgate
