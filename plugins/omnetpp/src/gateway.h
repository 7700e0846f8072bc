#pragma once

#include <omnetpp.h>

#include <optional>

#include "nodes.h"
#include "signal_source.h"

namespace simgate {

/// Gateway.ned explains it.
class Gateway : public omnetpp::cSimpleModule, public Endpoint {
 public:
  ~Gateway() override;

  /// Declares the ports and checks the targets. Only the first call does anything.
  void bind();

 private:
  /// The full path of a module or channel, and the name of something in it. It is looked up anew for each input.
  struct Target {
    std::string path, name;
  };

  void initialize() override { bind(); }
  void handleMessage(omnetpp::cMessage* message) override;
  void sendMessage(Message message) override;

  Target targetAt(const std::string& path) const;
  /// Null if it is absent and may yet appear.
  omnetpp::cComponent* require(const char* parameter, const Target& target) const;
  omnetpp::cRuntimeError absence(const char* parameter, const Target& target) const;
  void bindTargets();
  void bindSignal();

  void takeInput(const Value& value);
  static void setParameter(const Target& target, const Value& value);
  omnetpp::cMessage* newMessage(const Message& content, const omnetpp::cModule* destination);
  void inject(const Message& content, const omnetpp::cModule* destination = nullptr);
  void sendWaiting();

  void takeObject(omnetpp::cComponent& source, omnetpp::cObject& object, omnetpp::cObject* details);
  void receive(omnetpp::cObject& object);
  void publishForeign(Value value, omnetpp::SimTime sent);
  void publish(const Message& message);

  bool isBound = false;
  bool usesFields = false;
  bool isNode = false;
  std::string nodeName, outputPort;
  std::optional<Target> targetGate;
  std::vector<Target> targetParameters;
  std::optional<SignalSource> signalSource;
  /// Messages that wait for the channel to fall idle.
  omnetpp::cQueue waiting{"waiting"};
  omnetpp::cMessage channelIdle{"channel idle"};
};

}  // namespace simgate
