#include "signal_source.h"

#include "fields.h"
#include "paths.h"

using namespace omnetpp;

namespace simgate {

SignalSource::SignalSource(const std::string& path, const std::string& signal, ValueHandler onValue,
                           ObjectHandler onObject)
    : pattern(path.c_str(), true, true, true),
      signalName(signal),
      onValue(std::move(onValue)),
      onObject(std::move(onObject)) {
  // A signal also reaches the listeners of the modules around its source. The nearest that stays hears least else.
  const cModule* owner = getSimulation()->getContextModule();
  cModule* around = owner->getParentModule();
  while (around->getParentModule() && (path + ".").rfind(around->getFullPath() + ".", 0) != 0) {
    around = around->getParentModule();
  }
  around->subscribe(signal.c_str(), this);
}

bool SignalSource::covers(const Source& source) const {
  if (const auto known = covered.find(source.getId()); known != covered.end()) return known->second;
  const cModule* parent = source.getParentModule();
  const bool isCovered = pattern.matches(source.getFullPath().c_str()) || (parent && covers(*parent));
  return covered[source.getId()] = isCovered;
}

bool SignalSource::hasSource() const {
  bool isFound = false;
  forEachComponent(*getSimulation()->getSystemModule(), [&](const Source& source) { isFound |= covers(source); });
  return isFound;
}

bool SignalSource::isDeclared() const {
  bool isFound = false;
  forEachComponent(*getSimulation()->getSystemModule(), [&](const Source& source) {
    if (isFound || !covers(source)) return;
    for (const char* declared : source.getProperties()->getIndicesFor("signal")) {
      isFound |= cPatternMatcher(declared, false, true, true).matches(signalName.c_str());
    }
  });
  return isFound;
}

void SignalSource::take(Source* source, Value value) {
  if (covers(*source)) onValue(std::move(value));
}

void SignalSource::receiveSignal(Source* source, Signal, bool value, cObject*) { take(source, value); }
void SignalSource::receiveSignal(Source* source, Signal, intval_t value, cObject*) { take(source, fromInteger(value)); }
void SignalSource::receiveSignal(Source* source, Signal, double value, cObject*) { take(source, value); }

void SignalSource::receiveSignal(Source* source, Signal, const SimTime& value, cObject*) {
  take(source, inSeconds(value));
}

void SignalSource::receiveSignal(Source* source, Signal, const char* value, cObject*) {
  take(source, value ? value : "");
}

void SignalSource::receiveSignal(Source* source, Signal, uintval_t value, cObject*) {
  take(source, value <= INT64_MAX ? fromInteger(static_cast<std::int64_t>(value)) : Value(value));
}

void SignalSource::receiveSignal(Source* source, Signal signal, cObject* value, cObject* details) {
  if (!value || !covers(*source)) return;
  if (const auto* timestamped = dynamic_cast<cITimestampedValue*>(value)) {
    return takeTimestamped(source, signal, *timestamped, details);
  }
  onObject(*source, *value, details);
}

void SignalSource::takeTimestamped(Source* source, Signal signal, const cITimestampedValue& value, cObject* details) {
  switch (value.getValueType(signal)) {
    case SIMSIGNAL_BOOL:
      return receiveSignal(source, signal, value.boolValue(signal), details);
    case SIMSIGNAL_INT:
      return receiveSignal(source, signal, value.intValue(signal), details);
    case SIMSIGNAL_UINT:
      return receiveSignal(source, signal, value.uintValue(signal), details);
    case SIMSIGNAL_SIMTIME:
      return receiveSignal(source, signal, value.simtimeValue(signal), details);
    case SIMSIGNAL_STRING:
      return receiveSignal(source, signal, value.stringValue(signal), details);
    case SIMSIGNAL_OBJECT:
      if (cObject* object = value.objectValue(signal)) onObject(*source, *object, details);
      return;
    default:
      return receiveSignal(source, signal, value.doubleValue(signal), details);
  }
}

}  // namespace simgate
