#pragma once

#include <ns3/node.h>
#include <ns3/socket.h>

#include <functional>
#include <map>

#include "simgate/messages.h"

namespace simgate {

/// Serves the ports `send`, `received`, `nodes` and `positions`. A message is one UDP datagram.
class Messenger {
 public:
  using Node = ns3::Ptr<ns3::Node>;

  static Messenger& instance();

  /// Declares `send` and `received`.
  void declareMessages();
  void declarePositions();
  void declareNodes();
  /// Names a node that is there from the start.
  void add(const std::string& name, Node node, const ns3::Address& address = {});
  void move(const Place& place);
  bool wasPlaced(const std::string& name) const { return members.at(name).wasPlaced; }

  /// Gives a node for a new name. It may be one that has left.
  std::function<Node(const std::string& name)> join;
  /// Told of a node from `join` whose name has gone.
  std::function<void(Node)> leave;
  /// Cuts a node off or puts it back. By default its interfaces go down and up.
  std::function<void(Node, bool isPresent)> setPresent;
  /// Called before each message that is no broadcast.
  std::function<void(Node from, Node to)> prepareRoute;

 private:
  struct Member {
    Node node;
    ns3::Address address;
    /// It was named before the run, so it keeps its node while it is away.
    bool isFixed;
    bool isPresent = true;
    bool wasPlaced = false;
  };

  /// A node's sockets. Either may be null.
  struct Sockets {
    ns3::Ptr<ns3::Socket> ipv4, ipv6;
  };

  Messenger();

  const Sockets& socketsOf(Node node);
  Member* present(const std::string& name);
  void updateNodes(const Value& nodes);
  void send(Message message);
  bool unicast(ns3::Ptr<ns3::Packet> packet, const Member& from, const Member& to);
  bool broadcast(ns3::Ptr<ns3::Packet> packet, Node from);
  void receive(ns3::Ptr<ns3::Socket> socket);

  std::map<std::string, Member> members;
  /// By the node's id.
  std::map<std::uint32_t, Sockets> sockets;
  Roster roster;
  std::set<std::string> declared;
};

}  // namespace simgate
