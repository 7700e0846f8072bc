#pragma once

#include <omnetpp.h>

#include <deque>

#include "simgate/value.h"

namespace simgate {

/// Gateway.ned explains it.
class Gateway : public omnetpp::cSimpleModule, private omnetpp::cIListener {
 public:
  ~Gateway() override;

  /// Declares the ports and finds the targets. Only the first call does anything.
  void bind();

 private:
  using Source = omnetpp::cComponent;
  using Signal = omnetpp::simsignal_t;

  void initialize() override { bind(); }
  void handleMessage(omnetpp::cMessage* message) override;

  void bindInput(const std::string& port);
  void bindOutput();
  /// Splits the path in one of the gateway's parameters into a module and the name of something in it.
  std::pair<omnetpp::cModule*, std::string> locate(const char* parameter) const;

  void inject(const Value& value);
  omnetpp::cMessage* newMessage(const Value& value);
  void sendWaiting();
  void publish(Value value) const;
  void publishObject(omnetpp::cObject& object) const;

  void receiveSignal(Source*, Signal, bool value, cObject*) override;
  void receiveSignal(Source*, Signal, omnetpp::intval_t value, cObject*) override;
  void receiveSignal(Source*, Signal, omnetpp::uintval_t value, cObject*) override;
  void receiveSignal(Source*, Signal, double value, cObject*) override;
  void receiveSignal(Source*, Signal, const omnetpp::SimTime& value, cObject*) override;
  void receiveSignal(Source*, Signal, const char* value, cObject*) override;
  void receiveSignal(Source*, Signal, cObject* value, cObject*) override;

  bool isBound = false;
  bool usesFields = false;
  std::string outputPort;
  omnetpp::cGate* targetGate = nullptr;
  omnetpp::cPar* targetParameter = nullptr;
  /// One value for each self-message that is scheduled for an input.
  std::deque<Value> inputs;
  /// Messages that wait for the channel to fall idle.
  omnetpp::cQueue waiting{"waiting"};
  omnetpp::cMessage channelIdle{"channel idle"};
};

}  // namespace simgate
