#include <inet/common/Simsignals.h>
#include <inet/common/socket/SocketTag_m.h>
#include <inet/transportlayer/contract/tcp/TcpSocket.h>

#include "application.h"
#include "bridge.h"

using namespace omnetpp;

namespace simgate {

class TcpApplication : public Application, private inet::TcpSocket::ICallback {
 public:
  ~TcpApplication() override { cancelEvent(&start); }

 private:
  using Peer = std::pair<inet::L3Address, int>;

  struct Connection {
    std::unique_ptr<inet::TcpSocket> socket;
    /// Set if this side opened it.
    std::optional<Destination> destination;
    /// Until it is established.
    std::vector<Message> waiting;
    /// The flow and the number of each message that was given to it.
    std::vector<std::pair<std::uint32_t, std::uint64_t>> carried;
    /// Of the message that is now arriving.
    inet::b arrived{0};
    bool isClosing = false;
    bool isOver = false;
  };

  bool isReliable() const override { return true; }

  void handleStartOperation(inet::LifecycleOperation*) override {
    if (localPort >= 0) {
      inet::TcpSocket& listener = *add(std::make_unique<inet::TcpSocket>()).socket;
      listener.bind(localPort);
      listener.listen();
    }
    // By then the destination listens too.
    if (!par("destAddress").stdstringValue().empty()) scheduleAt(simTime(), &start);
  }

  void handleStopOperation(inet::LifecycleOperation*) override {
    cancelEvent(&start);
    for (auto& [id, connection] : connections) close(connection);
    // After that time INET calls dropSockets().
    if (!connections.empty()) delayActiveOperationFinish(par("stopOperationTimeout"));
  }

  void dropSockets() override {
    cancelEvent(&start);
    for (auto& [id, connection] : connections) {
      noteLosses(connection);
      connection.socket->destroy();
    }
    connections.clear();
    opened.clear();
  }

  /// Its node leaves.
  void finish() override {
    for (const auto& [id, connection] : connections) noteLosses(connection);
  }

  void handleMessageWhenUp(cMessage* message) override {
    if (message == &start) {
      const auto destination = resolve(par("destAddress").stdstringValue());
      if (destination && !destination->address.isUnspecified() && destination->port >= 0) connectionTo(*destination);
      return;
    }
    const int id = check_and_cast<inet::ITaggedObject*>(message)->getTags().getTag<inet::SocketInd>()->getSocketId();
    const auto known = connections.find(id);
    if (known == connections.end()) return delete message;
    known->second.socket->processMessage(message);
    if (known->second.isOver) connections.erase(known);
    if (connections.empty() && operationalState == STOPPING_OPERATION) {
      startActiveOperationExtraTimeOrFinish(par("stopOperationExtraTime"));
    }
  }

  void transmit(const Message& message, const Destination& destination) override {
    if (!message.isBroadcast()) return transmitOn(connectionTo(destination), message);
    throw InputError("TCP cannot broadcast, as \"" + message.from + "\" asks", {},
                     "Name each destination, or use a SimgateUdpApp.");
  }

  void transmitOn(Connection& connection, const Message& message) {
    connection.carried.emplace_back(message.flow, message.number);
    if (connection.socket->getState() == inet::TcpSocket::CONNECTING) connection.waiting.push_back(message);
    else connection.socket->send(newPacket(message));
  }

  Connection& add(std::unique_ptr<inet::TcpSocket> socket) {
    socket->setOutputGate(gate("socketOut"));
    socket->setCallback(this);
    Connection& connection = connections[socket->getSocketId()];
    connection.socket = std::move(socket);
    return connection;
  }

  Connection& connectionTo(const Destination& destination) {
    const Peer peer{destination.address, destination.port};
    if (const auto known = opened.find(peer); known != opened.end()) return connections.at(known->second);
    Connection& connection = add(std::make_unique<inet::TcpSocket>());
    connection.destination = destination;
    connection.socket->connect(destination.address, destination.port);
    opened[peer] = connection.socket->getSocketId();
    return connection;
  }

  /// The next message to its destination opens a new connection.
  void retire(const Connection& connection) {
    if (!connection.destination) return;
    const auto known = opened.find({connection.destination->address, connection.destination->port});
    if (known != opened.end() && known->second == connection.socket->getSocketId()) opened.erase(known);
  }

  void close(Connection& connection) {
    retire(connection);
    if (!std::exchange(connection.isClosing, true)) connection.socket->close();
  }

  static void noteLosses(const Connection& connection) {
    for (const auto& [flow, number] : connection.carried) OmnetppBridge::instance().statistics.noteLost(flow, number);
  }

  void socketAvailable(inet::TcpSocket* listener, inet::TcpAvailableInfo* offer) override {
    add(std::make_unique<inet::TcpSocket>(offer));
    listener->accept(offer->getNewSocketId());
  }

  void socketEstablished(inet::TcpSocket* socket) override {
    Connection& connection = connections.at(socket->getSocketId());
    if (connection.isClosing) return;
    for (const Message& message : std::exchange(connection.waiting, {})) socket->send(newPacket(message));
  }

  void socketDataArrived(inet::TcpSocket* socket, inet::Packet* arrived, bool) override {
    const std::unique_ptr<inet::Packet> packet(arrived);
    emit(inet::packetReceivedSignal, arrived);
    const auto regions = packet->peekData(inet::Chunk::PF_ALLOW_ALL)->getAllTags<MessageTag>();
    if (regions.empty()) return deliverForeign(*packet, socket->getRemoteAddress());
    inet::b& length = connections.at(socket->getSocketId()).arrived;
    for (const auto& region : regions) {
      length += region.getLength();
      if (length < region.getTag()->length) continue;
      length = inet::b(0);
      deliver(*region.getTag()->message, socket->getRemoteAddress());
    }
  }

  void socketPeerClosed(inet::TcpSocket* socket) override { close(connections.at(socket->getSocketId())); }

  void socketClosed(inet::TcpSocket* socket) override {
    Connection& connection = connections.at(socket->getSocketId());
    retire(connection);
    noteLosses(connection);
    connection.isOver = true;
  }

  void socketFailure(inet::TcpSocket* socket, int) override {
    const Connection& connection = connections.at(socket->getSocketId());
    if (!connection.carried.empty() && !connection.destination->isObserved) {
      OmnetppBridge::instance().countDropped("TCP connections that failed, and lost what was under way",
                                             "The first was from " + getFullPath() + ". Check its destPort.");
    }
    socketClosed(socket);
  }

  void socketStatusArrived(inet::TcpSocket*, inet::TcpStatusInfo*) override {}
  void socketDeleted(inet::TcpSocket*) override {}

  /// By socket id.
  std::map<int, Connection> connections;
  std::map<Peer, int> opened;
  cMessage start{"start"};
};

Define_Module(TcpApplication);

}  // namespace simgate
