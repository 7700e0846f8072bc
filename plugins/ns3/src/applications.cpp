#include <ns3/inet-socket-address.h>
#include <ns3/inet6-socket-address.h>
#include <ns3/packet.h>
#include <ns3/simulator.h>

#include <algorithm>

#include "bridge.h"
#include "simgate/ns3.h"

using ns3::MakeCallback;
using ns3::Ptr;
using ns3::Socket;

namespace simgate {

void PortApplication::SetOutput(const std::string& port) {
  Ns3Bridge::instance().declarePayloadOutput(port);
  output = port;
}

Ptr<Socket> PortApplication::NewSocket() {
  const char* factory = protocol == Protocol::Udp ? "ns3::UdpSocketFactory" : "ns3::TcpSocketFactory";
  const ns3::TypeId type = ns3::TypeId::LookupByName(factory);
  if (!GetNode()->GetObject<ns3::Object>(type)) {
    throw Error("node " + std::to_string(GetNode()->GetId()) + " has a port but no internet stack",
                "Install one with InternetStackHelper.");
  }
  const Ptr<Socket> created = Socket::CreateSocket(GetNode(), type);
  created->SetRecvCallback(MakeCallback(&PortApplication::Read, this));
  return created;
}

void PortApplication::Read(Ptr<Socket> source) {
  Ns3Bridge& bridge = Ns3Bridge::instance();
  while (const Ptr<ns3::Packet> packet = source->Recv()) {
    if (protocol == Protocol::Tcp && packet->GetSize() == 0) break;  // The end of the stream.
    if (!running || output.empty()) continue;
    Bytes bytes(packet->GetSize());
    packet->CopyData(bytes.data(), packet->GetSize());
    for (const Bytes& payload : IsFramed() ? streams[source].add(bytes) : std::vector<Bytes>{bytes}) {
      bridge.publishPayload(output, payload, encoding);
    }
  }
}

void PortApplication::StopApplication() {
  running = false;
  if (const Ptr<Socket> open = socket) open->Close();
}

void PortApplication::DoDispose() {
  socket = nullptr;
  streams.clear();
  Application::DoDispose();
}

void Sender::StartApplication() {
  running = true;
  Connect();
}

void Sender::Connect() {
  socket = NewSocket();
  if (ns3::Inet6SocketAddress::IsMatchingType(peer)) socket->Bind6();
  else if (ns3::InetSocketAddress::IsMatchingType(peer)) socket->Bind();
  else throw Error("an input's peer has no port number", "Give it as InetSocketAddress(address, portNumber).");
  if (protocol == Protocol::Udp) {
    socket->SetAllowBroadcast(true);
  } else {
    const auto disconnected = MakeCallback(&Sender::Disconnected, this);
    socket->SetConnectCallback(ns3::MakeNullCallback<void, Ptr<Socket>>(), disconnected);
    socket->SetCloseCallbacks(disconnected, disconnected);
    socket->SetSendCallback(MakeCallback(&Sender::Flush, this));
  }
  // It fails while there is no route. The next value tries again.
  if (socket->Connect(peer) < 0) socket = nullptr;
}

void Sender::Disconnected(Ptr<Socket> closed) {
  if (closed != socket) return;
  socket = nullptr;
  backlog.clear();
}

void Sender::Send(const Value& value) {
  if (running && !socket) Connect();
  if (!running || !socket) return;
  const Bytes payload = encodePayload(value, encoding);
  if (protocol == Protocol::Tcp) {
    const Bytes bytes = IsFramed() ? framePayload(payload) : payload;
    backlog.insert(backlog.end(), bytes.begin(), bytes.end());
    Flush(socket, socket->GetTxAvailable());
  } else if (socket->Send(payload.data(), payload.size(), 0) < 0 && socket->GetErrno() == Socket::ERROR_MSGSIZE) {
    throw Error("a payload of " + std::to_string(payload.size()) + " bytes does not fit a UDP datagram",
                "Send it over TCP.");
  }
}

void Sender::Flush(Ptr<Socket> stream, std::uint32_t room) {
  if (stream != socket || backlog.empty() || room == 0) return;
  const int sent = stream->Send(backlog.data(), std::min<std::size_t>(room, backlog.size()), 0);
  if (sent > 0) backlog.erase(backlog.begin(), backlog.begin() + sent);
}

void Receiver::StartApplication() {
  running = true;
  socket = NewSocket();
  if (socket->Bind(local) < 0) {
    throw Error("an output cannot listen at its address on node " + std::to_string(GetNode()->GetId()),
                "Give it a port number that no other application of that node uses.");
  }
  if (protocol == Protocol::Udp) return;
  socket->Listen();
  socket->SetAcceptCallback(ns3::MakeNullCallback<bool, Ptr<Socket>, const ns3::Address&>(),
                            MakeCallback(&Receiver::Accept, this));
}

void Receiver::Accept(Ptr<Socket> connection, const ns3::Address& /*from*/) {
  connection->SetRecvCallback(MakeCallback(&Receiver::Read, this));
}

Ptr<Sender> BindInput(const std::string& port, Ptr<ns3::Node> node, const ns3::Address& peer, Protocol protocol) {
  const Ptr<Sender> sender = ns3::CreateObject<Sender>(peer, protocol);
  node->AddApplication(sender);
  // The node owns the application.
  Ns3Bridge::instance().bindInput(port, node->GetId(), [to = PeekPointer(sender)](const Value& v) { to->Send(v); });
  return sender;
}

Ptr<Receiver> BindOutput(const std::string& port, Ptr<ns3::Node> node, const ns3::Address& local, Protocol protocol) {
  const Ptr<Receiver> receiver = ns3::CreateObject<Receiver>(local, protocol);
  node->AddApplication(receiver);
  receiver->SetOutput(port);
  return receiver;
}

Ptr<Receiver> BindOutput(const std::string& port, Ptr<ns3::Node> node, std::uint16_t portNumber, Protocol protocol) {
  return BindOutput(port, node, ns3::InetSocketAddress(ns3::Ipv4Address::GetAny(), portNumber), protocol);
}

void BindInput(const std::string& port, std::function<void(const Value&)> handler) {
  Ns3Bridge::instance().bindInput(port, ns3::Simulator::NO_CONTEXT, std::move(handler));
}

std::function<void(Value)> BindOutput(const std::string& port) {
  Ns3Bridge::instance().declareOutput(port);
  return [port](Value value) { Ns3Bridge::instance().publish(port, std::move(value)); };
}

}  // namespace simgate
