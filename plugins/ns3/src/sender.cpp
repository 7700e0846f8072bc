#include <ns3/inet-socket-address.h>
#include <ns3/inet6-socket-address.h>

#include <algorithm>
#include <sstream>

#include "bridge.h"
#include "message_tag.h"
#include "sockets.h"

using ns3::MakeCallback;
using ns3::Ptr;
using ns3::Socket;

namespace simgate {

void Sender::SetNames(const std::string& newFlowName, const std::string& newPeerName) {
  flowName = newFlowName;
  peerName = newPeerName;
}

void Sender::DoInitialize() {
  std::ostringstream address;
  if (ns3::Inet6SocketAddress::IsMatchingType(peer)) address << ns3::Inet6SocketAddress::ConvertFrom(peer).GetIpv6();
  else if (ns3::InetSocketAddress::IsMatchingType(peer)) address << ns3::InetSocketAddress::ConvertFrom(peer).GetIpv4();
  else throw Error("an input's peer has no port number", "Give it as InetSocketAddress(address, portNumber).");
  if (peerName.empty()) peerName = address.str();
  if (size && encoding == Encoding::Raw) {
    throw Error("\"" + flowName + "\" is raw, so its bytes are its size", "Leave out SetSize or SetEncoding.");
  }
  if (size == 0u && protocol == Protocol::Tcp)
    throw Error("\"" + flowName + "\" has a size of 0, which TCP cannot send");
  // What goes to an application that knows nothing of simgate is not seen to arrive.
  const bool isListed = encoding == Encoding::Checked && output.empty();
  Ns3Bridge& bridge = Ns3Bridge::instance();
  flow = bridge.addFlow({flowName, bridge.nameOf(GetNode()), peerName, protocol == Protocol::Tcp, isListed});
  if (protocol == Protocol::Tcp) {
    bridge.watchConnection(flowName, [&bridge, this] { return bridge.statistics.knownLosses(flow) - neverSent; });
  }
  Application::DoInitialize();
}

void Sender::StartApplication() {
  running = true;
  Connect();
}

void Sender::Connect() {
  socket = NewSocket();
  if (ns3::Inet6SocketAddress::IsMatchingType(peer)) socket->Bind6();
  else socket->Bind();
  if (protocol == Protocol::Udp) {
    socket->SetAllowBroadcast(true);
  } else {
    const auto disconnected = MakeCallback(&Sender::Disconnected, this);
    socket->SetConnectCallback(ns3::MakeNullCallback<void, Ptr<Socket>>(), disconnected);
    socket->SetCloseCallbacks(disconnected, disconnected);
    socket->SetSendCallback(MakeCallback(&Sender::Flush, this));
    connection.bufferSize = socket->GetTxAvailable();
  }
  // It fails while there is no route. The next value tries again.
  if (socket->Connect(peer) < 0) socket = nullptr;
}

void Sender::Disconnected(Ptr<Socket> closed) {
  FlowStatistics& statistics = Ns3Bridge::instance().statistics;
  if (closed != socket || statistics.isFrozen()) return;
  for (const Unconfirmed& value : connection.unconfirmed) statistics.noteLost(flow, value.number);
  socket = nullptr;
  connection = {};
}

void Sender::Send(const Value& value) {
  Initialize();
  Ns3Bridge& bridge = Ns3Bridge::instance();
  Message message{bridge.nameOf(GetNode()), peerName, value, size, bridge.secondsAt(bridge.now())};
  bridge.statistics.noteSent(message, flow, bridge.now());
  const Ptr<ns3::Packet> packet = PacketFor(message);
  if (bridge.statistics.isFrozen()) return;
  if (!running) return Drop(message, "its application was not running", "See its start and stop times.");
  if (!socket) Connect();
  if (!socket || (protocol == Protocol::Udp && socket->Send(packet) < 0)) {
    return Drop(message, "there was no route", "Are the interfaces up, and the routing tables filled?");
  }
  if (protocol == Protocol::Udp) return;
  connection.unconfirmed.push_back({message.number, connection.bytesTaken += packet->GetSize()});
  if (packet->GetSize() > 0) connection.backlog.push_back(packet);
  Flush(socket, 0);
}

Ptr<ns3::Packet> Sender::PacketFor(const Message& message) const {
  if (protocol == Protocol::Udp && size) requireDatagramSize(*size);
  const Bytes payload = encoding == Encoding::Raw ? encodePayload(message.value, encoding) : message.payload();
  if (protocol == Protocol::Udp) requireDatagramSize(payload.size());
  if (encoding == Encoding::Raw) return ns3::Create<ns3::Packet>(payload.data(), payload.size());
  return taggedPacket(protocol == Protocol::Tcp && !size ? framePayload(payload) : payload, message);
}

void Sender::Drop(const Message& message, const std::string& why, const std::string& advice) {
  Ns3Bridge& bridge = Ns3Bridge::instance();
  bridge.statistics.noteLost(flow, message.number);
  neverSent++;
  bridge.countDropped("values on \"" + flowName + "\" dropped as " + why, advice);
}

void Sender::Flush(Ptr<Socket> stream, std::uint32_t /*room*/) {
  if (stream != socket || Ns3Bridge::instance().statistics.isFrozen()) return;
  auto& [backlog, unconfirmed, bytesTaken, bytesBuffered, bufferSize] = connection;
  const std::uint64_t confirmed = bytesBuffered - (bufferSize - stream->GetTxAvailable());
  while (!unconfirmed.empty() && unconfirmed.front().end <= confirmed) unconfirmed.pop_front();
  while (!backlog.empty() && stream->GetTxAvailable() > 0) {
    const Ptr<ns3::Packet> next = backlog.front();
    const std::uint32_t bytes = std::min(next->GetSize(), stream->GetTxAvailable());
    if (stream->Send(next->CreateFragment(0, bytes)) < 0) return;
    bytesBuffered += bytes;
    if (bytes == next->GetSize()) backlog.pop_front();
    else next->RemoveAtStart(bytes);
  }
}

}  // namespace simgate
