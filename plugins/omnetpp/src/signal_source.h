#pragma once

#include <omnetpp.h>

#include <functional>
#include <unordered_map>

#include "simgate/value.h"

namespace simgate {

/// A signal of the modules or channels that a path matches, and of all within them, whenever they are made.
class SignalSource : private omnetpp::cIListener {
 public:
  using ValueHandler = std::function<void(Value)>;
  using ObjectHandler = std::function<void(omnetpp::cComponent&, omnetpp::cObject&, omnetpp::cObject* details)>;

  /// `path` is a full one, with the wildcards of an ini file.
  SignalSource(const std::string& path, const std::string& signal, ValueHandler onValue, ObjectHandler onObject);

  bool hasSource() const;
  bool isDeclared() const;

 private:
  using Source = omnetpp::cComponent;
  using Signal = omnetpp::simsignal_t;

  bool covers(const Source& source) const;
  void take(Source* source, Value value);
  void takeTimestamped(Source* source, Signal signal, const omnetpp::cITimestampedValue& value, omnetpp::cObject*);

  void receiveSignal(Source*, Signal, bool value, omnetpp::cObject*) override;
  void receiveSignal(Source*, Signal, omnetpp::intval_t value, omnetpp::cObject*) override;
  void receiveSignal(Source*, Signal, omnetpp::uintval_t value, omnetpp::cObject*) override;
  void receiveSignal(Source*, Signal, double value, omnetpp::cObject*) override;
  void receiveSignal(Source*, Signal, const omnetpp::SimTime& value, omnetpp::cObject*) override;
  void receiveSignal(Source*, Signal, const char* value, omnetpp::cObject*) override;
  void receiveSignal(Source*, Signal, omnetpp::cObject* value, omnetpp::cObject* details) override;

  omnetpp::cPatternMatcher pattern;
  std::string signalName;
  ValueHandler onValue;
  ObjectHandler onObject;
  /// By the id of the source.
  mutable std::unordered_map<int, bool> covered;
};

}  // namespace simgate
