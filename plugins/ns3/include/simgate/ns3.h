// Gives an ns-3 program ports. Bind them before Simulator::Run(), which then follows simgate's clock.
#pragma once

#include <ns3/application.h>
#include <ns3/node.h>
#include <ns3/socket.h>

#include <functional>
#include <map>

#include "simgate/error.h"
#include "simgate/payload.h"

namespace simgate {

enum class Protocol { Udp, Tcp };

/// An application that turns the bytes on its sockets into the values of an output.
class PortApplication : public ns3::Application {
 public:
  void SetEncoding(Encoding newEncoding) { encoding = newEncoding; }
  /// On a Sender, this is where replies go.
  void SetOutput(const std::string& port);

 protected:
  explicit PortApplication(Protocol protocol) : protocol(protocol) {}

  ns3::Ptr<ns3::Socket> NewSocket();
  void Read(ns3::Ptr<ns3::Socket> source);
  /// A stream keeps no message boundaries, so checked payloads get a frame.
  bool IsFramed() const { return protocol == Protocol::Tcp && encoding == Encoding::Checked; }
  void StopApplication() override;
  void DoDispose() override;

  const Protocol protocol;
  Encoding encoding = Encoding::Checked;
  ns3::Ptr<ns3::Socket> socket;
  bool running = false;

 private:
  std::string output;
  std::map<ns3::Ptr<ns3::Socket>, PayloadSplitter> streams;
};

class Sender : public PortApplication {
 public:
  Sender(const ns3::Address& peer, Protocol protocol) : PortApplication(protocol), peer(peer) {}

  /// Does nothing before the application's start time or after its stop time.
  void Send(const Value& value);

 private:
  void StartApplication() override;
  void Connect();
  void Disconnected(ns3::Ptr<ns3::Socket> closed);
  void Flush(ns3::Ptr<ns3::Socket> stream, std::uint32_t room);

  const ns3::Address peer;
  /// What TCP's send buffer has no room for yet.
  Bytes backlog;
};

class Receiver : public PortApplication {
 public:
  Receiver(const ns3::Address& local, Protocol protocol) : PortApplication(protocol), local(local) {}

 private:
  void StartApplication() override;
  void Accept(ns3::Ptr<ns3::Socket> connection, const ns3::Address& from);

  const ns3::Address local;
};

/// Each value on the input `port` is sent from `node` to `peer`, an InetSocketAddress or Inet6SocketAddress.
ns3::Ptr<Sender> BindInput(const std::string& port, ns3::Ptr<ns3::Node> node, const ns3::Address& peer,
                           Protocol protocol = Protocol::Udp);

/// Each value that reaches `node` at the socket address `local` leaves on the output `port`.
ns3::Ptr<Receiver> BindOutput(const std::string& port, ns3::Ptr<ns3::Node> node, const ns3::Address& local,
                              Protocol protocol = Protocol::Udp);

/// The same for a port number on any of the node's IPv4 addresses.
ns3::Ptr<Receiver> BindOutput(const std::string& port, ns3::Ptr<ns3::Node> node, std::uint16_t portNumber,
                              Protocol protocol = Protocol::Udp);

/// Each value on the input `port` goes to `handler`, in an ns-3 event: to move a node or cut a link, say.
void BindInput(const std::string& port, std::function<void(const Value&)> handler);

/// Returns a function that emits on the output `port`: from a trace sink, say.
std::function<void(Value)> BindOutput(const std::string& port);

}  // namespace simgate
