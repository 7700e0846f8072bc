// Gives an ns-3 program ports. Bind them before Simulator::Run(), which then follows simgate's clock.
#pragma once

#include <ns3/application.h>
#include <ns3/node.h>
#include <ns3/socket.h>

#include <deque>
#include <functional>
#include <map>

#include "simgate/error.h"
#include "simgate/messages.h"
#include "simgate/payload.h"

namespace simgate {

enum class Protocol { Udp, Tcp };

/// An application that turns the bytes on its sockets into the values of an output.
class PortApplication : public ns3::Application {
 public:
  void SetEncoding(Encoding newEncoding) { encoding = newEncoding; }
  /// On a Sender, this is where replies go.
  void SetOutput(const std::string& port);
  /// The output gets { from, to, value, sent } in place of the bare value.
  void SetEnvelope(bool isOn = true) { hasEnvelope = isOn; }

 protected:
  explicit PortApplication(Protocol protocol) : protocol(protocol) {}

  ns3::Ptr<ns3::Socket> NewSocket();
  void Read(ns3::Ptr<ns3::Socket> source);
  void StopApplication() override;
  void DoDispose() override;

  const Protocol protocol;
  Encoding encoding = Encoding::Checked;
  std::string output;
  ns3::Ptr<ns3::Socket> socket;
  bool running = false;

 private:
  /// What has come in on a TCP connection, which keeps no message boundaries.
  struct Stream {
    PayloadSplitter splitter;
    /// The messages whose first byte has arrived, and how many of their bytes have, if their size is stated.
    std::deque<Message> begun;
    std::uint64_t bytes = 0;
  };

  void ReadStream(Stream& stream, const Bytes& bytes, const std::vector<Message>& begun);
  /// `message` is what the packet's tag says it holds, if it has a tag.
  void Take(const Bytes& payload, const Message* message);
  void Deliver(const Message& message);

  bool hasEnvelope = false;
  std::map<ns3::Ptr<ns3::Socket>, Stream> streams;
};

class Sender : public PortApplication {
 public:
  Sender(const ns3::Address& peer, Protocol protocol) : PortApplication(protocol), peer(peer) {}

  /// Each value takes this many bytes as the application's payload, whatever its own size.
  void SetSize(std::uint32_t bytes) { size = bytes; }
  /// What the statistics and the warnings call this flow and its far end. By default its port and its peer's address.
  void SetNames(const std::string& flow, const std::string& peer = "");
  /// Before the application's start time or after its stop time the value is dropped, and that is told.
  void Send(const Value& value);

 private:
  /// A value that TCP's far end has not confirmed.
  struct Unconfirmed {
    std::uint64_t number;
    /// Where it ends in the stream.
    std::uint64_t end;
  };

  void DoInitialize() override;
  void StartApplication() override;
  void Connect();
  void Disconnected(ns3::Ptr<ns3::Socket> closed);
  ns3::Ptr<ns3::Packet> PacketFor(const Message& message) const;
  void Drop(const Message& message, const std::string& why, const std::string& advice);
  void Flush(ns3::Ptr<ns3::Socket> stream, std::uint32_t room);

  const ns3::Address peer;
  std::optional<std::uint32_t> size;
  std::string flowName, peerName;
  std::uint32_t flow = 0;
  std::uint64_t neverSent = 0;

  /// The sending side of a TCP connection.
  struct {
    /// What the send buffer has no room for yet.
    std::deque<ns3::Ptr<ns3::Packet>> backlog;
    std::deque<Unconfirmed> unconfirmed;
    std::uint64_t bytesTaken = 0, bytesBuffered = 0;
    std::uint32_t bufferSize = 0;
  } connection;
};

class Receiver : public PortApplication {
 public:
  Receiver(const ns3::Address& local, Protocol protocol) : PortApplication(protocol), local(local) {}
  /// Listens on all of the node's addresses, of IPv4 and of IPv6.
  Receiver(std::uint16_t portNumber, Protocol protocol) : PortApplication(protocol), portNumber(portNumber) {}

 private:
  void StartApplication() override;
  void StopApplication() override;
  void DoDispose() override;
  void Listen(const ns3::Address& address);
  void Accept(ns3::Ptr<ns3::Socket> connection, const ns3::Address& from);

  const ns3::Address local;
  const std::uint16_t portNumber = 0;
  std::vector<ns3::Ptr<ns3::Socket>> listeners;
};

/// Each value on the input `port` is sent from `node` to `peer`, an InetSocketAddress or Inet6SocketAddress.
ns3::Ptr<Sender> BindInput(const std::string& port, ns3::Ptr<ns3::Node> node, const ns3::Address& peer,
                           Protocol protocol = Protocol::Udp);

/// Each value that reaches `node` at the socket address `local` leaves on the output `port`.
ns3::Ptr<Receiver> BindOutput(const std::string& port, ns3::Ptr<ns3::Node> node, const ns3::Address& local,
                              Protocol protocol = Protocol::Udp);

/// The same for a port number on any of the node's addresses, of IPv4 or IPv6.
ns3::Ptr<Receiver> BindOutput(const std::string& port, ns3::Ptr<ns3::Node> node, std::uint16_t portNumber,
                              Protocol protocol = Protocol::Udp);

/// Each value on the input `port` goes to `handler`, in an ns-3 event: to move a node or cut a link, say.
void BindInput(const std::string& port, std::function<void(const Value&)> handler);

/// Returns a function that emits on the output `port`: from a trace sink, say.
std::function<void(Value)> BindOutput(const std::string& port);

/// Names a node for the ports `send`, `received` and `positions`. Messages reach it at `address`, an Ipv4Address or
/// Ipv6Address, which by default is that of its first interface.
void BindNode(const std::string& name, ns3::Ptr<ns3::Node> node, const ns3::Address& address = {});

/// Adds the input `nodes`. For each new name, `join` makes a node with a device, an internet stack and an address.
/// When the name goes, that node's interfaces are taken down, and `leave` is called if there is one.
void BindMovingNodes(std::function<ns3::Ptr<ns3::Node>(const std::string& name)> join,
                     std::function<void(ns3::Ptr<ns3::Node>)> leave = nullptr);

/// Adds the output `statistics`, as BindNode and BindMovingNodes do.
void BindStatistics();

/// Promises that no input causes an output sooner than this.
void SetLookahead(const ns3::Time& least);

}  // namespace simgate
