#include <ns3/inet-socket-address.h>
#include <ns3/inet6-socket-address.h>

#include "bridge.h"
#include "message_tag.h"
#include "sockets.h"

using ns3::MakeCallback;
using ns3::Ptr;
using ns3::Socket;

namespace simgate {

void PortApplication::SetOutput(const std::string& port) {
  Ns3Bridge::instance().declarePayloadOutput(port);
  output = port;
}

Ptr<Socket> PortApplication::NewSocket() {
  const Ptr<Socket> created = newSocket(GetNode(), protocol);
  created->SetRecvCallback(MakeCallback(&PortApplication::Read, this));
  return created;
}

void PortApplication::Read(Ptr<Socket> source) {
  while (const Ptr<ns3::Packet> packet = source->Recv()) {
    if (protocol == Protocol::Tcp && packet->GetSize() == 0) break;  // The end of the stream.
    if (!running) continue;
    const std::vector<Message> messages = messagesIn(*packet);
    if (protocol == Protocol::Tcp && encoding == Encoding::Checked) {
      ReadStream(streams[source], bytesOf(*packet), messages);
    } else {
      Take(bytesOf(*packet), messages.empty() ? nullptr : &messages.front());
    }
  }
}

void PortApplication::ReadStream(Stream& stream, const Bytes& bytes, const std::vector<Message>& newlyBegun) {
  auto& begun = stream.begun;
  begun.insert(begun.end(), newlyBegun.begin(), newlyBegun.end());
  if (!begun.empty() && begun.front().size) {
    for (stream.bytes += bytes.size(); !begun.empty() && stream.bytes >= *begun.front().size; begun.pop_front()) {
      stream.bytes -= *begun.front().size;
      Deliver(begun.front());
    }
    return;
  }
  for (const Bytes& payload : stream.splitter.add(bytes)) {
    Take(payload, begun.empty() ? nullptr : &begun.front());
    if (!begun.empty()) begun.pop_front();
  }
}

void PortApplication::Take(const Bytes& payload, const Message* message) {
  Ns3Bridge& bridge = Ns3Bridge::instance();
  const bool isSound = message && payload == message->payload();
  if (isSound && encoding == Encoding::Checked) return Deliver(*message);
  if (isSound) bridge.statistics.noteDelivered(*message, bridge.now());
  if (output.empty() || bridge.statistics.isFrozen()) return;
  if (!hasEnvelope) return bridge.publishPayload(output, payload, encoding);
  if (!decodePayload(payload, encoding)) return bridge.countCorruptPayload();
  bridge.countDropped("values for \"" + output + "\" dropped as their sender is unknown",
                      "An envelope needs checked packets that come straight from BindInput: leave out SetEnvelope.");
}

void PortApplication::Deliver(const Message& message) {
  Ns3Bridge& bridge = Ns3Bridge::instance();
  bridge.statistics.noteDelivered(message, bridge.now());
  if (output.empty() || bridge.statistics.isFrozen()) return;
  bridge.publish(output, hasEnvelope ? message.envelope(bridge.nameOf(GetNode())) : message.value);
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

void Receiver::StartApplication() {
  running = true;
  if (!local.IsInvalid()) return Listen(local);
  const bool hasIpv6 = hasPart(GetNode(), "ns3::Ipv6");
  if (!hasIpv6 || hasPart(GetNode(), "ns3::Ipv4")) Listen(ns3::InetSocketAddress(portNumber));
  if (!hasIpv6) return;
  // Another output may take this number for IPv6.
  for (std::uint32_t i = 0; i < GetNode()->GetNApplications(); i++) {
    const auto* other = dynamic_cast<Receiver*>(PeekPointer(GetNode()->GetApplication(i)));
    if (!other || other->protocol != protocol || !ns3::Inet6SocketAddress::IsMatchingType(other->local)) continue;
    if (ns3::Inet6SocketAddress::ConvertFrom(other->local).GetPort() == portNumber) return;
  }
  Listen(ns3::Inet6SocketAddress(portNumber));
}

void Receiver::Listen(const ns3::Address& address) {
  const Ptr<Socket> listener = NewSocket();
  if (listener->Bind(address) < 0) {
    if (!listeners.empty()) return;  // Another application has this number for IPv6 alone.
    throw Error("an output cannot listen at its address on node " + std::to_string(GetNode()->GetId()),
                "Give it a port number that no other application of that node uses.");
  }
  listeners.push_back(listener);
  if (protocol == Protocol::Udp) return;
  listener->Listen();
  listener->SetAcceptCallback(ns3::MakeNullCallback<bool, Ptr<Socket>, const ns3::Address&>(),
                              MakeCallback(&Receiver::Accept, this));
}

void Receiver::Accept(Ptr<Socket> connection, const ns3::Address& /*from*/) {
  connection->SetRecvCallback(MakeCallback(&Receiver::Read, this));
}

void Receiver::StopApplication() {
  running = false;
  for (const Ptr<Socket>& listener : listeners) listener->Close();
}

void Receiver::DoDispose() {
  listeners.clear();
  PortApplication::DoDispose();
}

}  // namespace simgate
