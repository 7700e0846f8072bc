#pragma once

#include <inet/applications/base/ApplicationBase.h>
#include <inet/common/TagBase.h>
#include <inet/common/packet/Packet.h>
#include <inet/networklayer/common/L3Address.h>

#include <memory>

#include "nodes.h"

namespace simgate {

/// Covers the bytes of one message, through fragments and segments, and takes no room on the wire.
struct MessageTag : inet::TagBase {
  MessageTag* dup() const override { return new MessageTag(*this); }

  std::shared_ptr<const Message> message;
  inet::b length{0};
};

/// Applications.ned explains it. A subclass has the sockets.
class Application : public inet::ApplicationBase, public Endpoint {
 protected:
  struct Destination {
    /// Unspecified for a broadcast.
    inet::L3Address address;
    int port = 0;
    /// One of these applications listens there, so what arrives can be counted.
    bool isObserved = false;
  };

  void initialize(int stage) override;
  void handleStopOperation(inet::LifecycleOperation*) override { dropSockets(); }
  void handleCrashOperation(inet::LifecycleOperation*) override { dropSockets(); }

  virtual bool isReliable() const = 0;
  virtual void transmit(const Message& message, const Destination& destination) = 0;
  virtual void dropSockets() = 0;

  /// Nothing if there is no such node, or it has no address.
  std::optional<Destination> resolve(const std::string& to) const;
  inet::Packet* newPacket(const Message& message);
  void deliver(const Message& message, const inet::L3Address& source);
  /// For bytes with no MessageTag.
  void deliverForeign(inet::Packet& packet, const inet::L3Address& source);
  void countCorrupt();

  omnetpp::cModule* host = nullptr;
  int localPort = -1;

 private:
  void sendMessage(Message message) override { sendInFlow(std::move(message), ""); }
  void takeInput(const Value& value);
  void sendInFlow(Message message, const std::string& flow);
  /// Whether the node has an application of this class. A negative port stands for any.
  bool hasPeerIn(const omnetpp::cModule& node, int port) const;
  void publish(const Message& message);

  std::string nodeName, outputPort;
  bool isNode = false;
};

}  // namespace simgate
