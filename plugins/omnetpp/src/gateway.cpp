#include "gateway.h"

#include <memory>

#include "bridge.h"
#include "fields.h"

using namespace omnetpp;

namespace simgate {

Define_Module(Gateway);

namespace {

const char* const payloadName = "simgatePayload";

/// Attached to a message of any class, and copied with it.
struct Payload : cOwnedObject {
  explicit Payload(Bytes bytes) : cOwnedObject(payloadName), bytes(std::move(bytes)) {}
  Payload* dup() const override { return new Payload(*this); }

  Bytes bytes;
};

const Payload* payloadOf(cMessage* message) {
  if (!message) return nullptr;
  if (message->hasObject(payloadName)) return dynamic_cast<Payload*>(message->getObject(payloadName));
  return message->isPacket() ? payloadOf(static_cast<cPacket*>(message)->getEncapsulatedPacket()) : nullptr;
}

/// A signal also reaches the listeners of the modules around its source.
bool declaresSignal(const cModule& module, const std::string& name) {
  for (const char* pattern : module.getProperties()->getIndicesFor("signal")) {
    if (cPatternMatcher(pattern, false, true, true).matches(name.c_str())) return true;
  }
  for (cModule::SubmoduleIterator submodule(&module); !submodule.end(); ++submodule) {
    if (declaresSignal(**submodule, name)) return true;
  }
  return false;
}

/// Such as "in" or "in[2]".
cGate* inputGateOf(cModule& module, const std::string& name) {
  const std::size_t bracket = name.find('[');
  const int index = bracket == std::string::npos ? -1 : std::atoi(name.c_str() + bracket + 1);
  cGate* gate = module.gate(name.substr(0, bracket).c_str(), index);
  if (gate->getType() != cGate::INPUT) throw cRuntimeError("%s is no input gate", gate->getFullPath().c_str());
  return gate;
}

}  // namespace

Gateway::~Gateway() { cancelEvent(&channelIdle); }

void Gateway::bind() {
  if (std::exchange(isBound, true)) return;
  const cContextSwitcher context(this);
  usesFields = par("encoding").stdstringValue() == "fields";
  outputPort = par("outputPort").stdstringValue();
  const std::string inputPort = par("inputPort").stdstringValue();
  if (!inputPort.empty()) bindInput(inputPort);
  if (!outputPort.empty()) bindOutput();
}

std::pair<cModule*, std::string> Gateway::locate(const char* parameter) const {
  const std::string path = par(parameter).stdstringValue();
  if (path.empty()) return {};
  const std::size_t dot = path.rfind('.');
  if (dot == std::string::npos) return {getParentModule(), path};
  cModule* module = findModuleByPath(("^." + path.substr(0, dot)).c_str());
  if (!module) {
    throw cRuntimeError("%s: %s has no submodule \"%s\"", parameter, getParentModule()->getFullPath().c_str(),
                        path.substr(0, dot).c_str());
  }
  return {module, path.substr(dot + 1)};
}

void Gateway::bindInput(const std::string& port) {
  if (const auto [module, name] = locate("targetGate"); module) targetGate = inputGateOf(*module, name);
  if (const auto [module, name] = locate("targetParameter"); module) targetParameter = &module->par(name.c_str());
  if (!targetGate && !targetParameter && !gate("out")->isConnected()) {
    throw cRuntimeError("inputPort needs a targetGate, a targetParameter, or a connection from the gate out");
  }
  OmnetppBridge::instance().declareInput(port, [this](const Value& value, OmnetppBridge::Clock time) {
    const cContextSwitcher context(this);
    inputs.push_back(value);
    scheduleAt(SimTime::fromRaw(time), new cMessage("input"));
  });
}

void Gateway::bindOutput() {
  OmnetppBridge& bridge = OmnetppBridge::instance();
  const auto [module, signal] = locate("sourceSignal");
  if (!module && !gate("in")->isConnected()) {
    throw cRuntimeError("outputPort needs a sourceSignal, or a connection to the gate in");
  }
  bridge.declarePayloadOutput(outputPort);
  if (!module) return;
  module->subscribe(signal.c_str(), this);
  if (!declaresSignal(*module, signal)) {
    bridge.warn(module->getFullPath() + " declares no signal \"" + signal + "\", so the output \"" + outputPort +
                "\" may stay silent");
  }
}

void Gateway::handleMessage(cMessage* message) {
  if (message == &channelIdle) return sendWaiting();
  const std::unique_ptr<cMessage> owned(message);
  if (message->isSelfMessage()) {
    inject(inputs.front());
    inputs.pop_front();
  } else if (!outputPort.empty()) {
    publishObject(*message);
  }
}

void Gateway::inject(const Value& value) {
  if (targetParameter) {
    cValue setting = toOmnetpp(value);
    if (setting.isNumeric()) setting.setUnit(targetParameter->getUnit());
    targetParameter->setValue(setting);
  } else if (targetGate) {
    // sendDirect() refuses a gate that is connected.
    cMessage* message = newMessage(value);
    const cGate* end = targetGate->getPathEndGate();
    message->setSentFrom(this, gate("out")->getId(), simTime());
    message->setArrival(end->getOwnerModule()->getId(), end->getId(), simTime());
    getSimulation()->insertEvent(message);
  } else {
    waiting.insert(newMessage(value));
    if (!channelIdle.isScheduled()) sendWaiting();
  }
}

cMessage* Gateway::newMessage(const Value& value) {
  std::unique_ptr<cMessage> message(check_and_cast<cMessage*>(createOne(par("messageClass").stringValue())));
  message->setName(par("inputPort").stringValue());
  std::int64_t length = par("headerLength").intValue();
  if (!usesFields) {
    auto* payload = new Payload(encodePayload(value, Encoding::Checked));
    length += payload->bytes.size();
    message->addObject(payload);
  }
  if (message->isPacket()) static_cast<cPacket&>(*message).addByteLength(length);
  for (const auto& [name, field] : check_and_cast<cValueMap*>(par("messageFields").objectValue())->getFields()) {
    setField(*message, name, field);
  }
  if (usesFields) {
    for (const auto& [name, field] : value.asRecord()) setField(*message, name, toOmnetpp(field));
  }
  return message.release();
}

void Gateway::sendWaiting() {
  const cChannel* channel = gate("out")->findTransmissionChannel();
  while (!waiting.isEmpty()) {
    if (channel && channel->isBusy()) return scheduleAt(channel->getTransmissionFinishTime(), &channelIdle);
    send(static_cast<cMessage*>(waiting.pop()), "out");
  }
}

void Gateway::publish(Value value) const { OmnetppBridge::instance().publish(outputPort, std::move(value)); }

void Gateway::publishObject(cObject& object) const {
  OmnetppBridge& bridge = OmnetppBridge::instance();
  const auto* packet = dynamic_cast<cPacket*>(&object);
  const Payload* payload = payloadOf(dynamic_cast<cMessage*>(&object));
  if ((packet && packet->hasBitError()) || (!usesFields && !payload)) bridge.countCorruptPayload();
  else if (usesFields) publish(fieldsOf(object));
  else bridge.publishPayload(outputPort, payload->bytes, Encoding::Checked);
}

void Gateway::receiveSignal(Source*, Signal, bool value, cObject*) { publish(value); }
void Gateway::receiveSignal(Source*, Signal, intval_t value, cObject*) { publish(fromInteger(value)); }
void Gateway::receiveSignal(Source*, Signal, double value, cObject*) { publish(value); }
void Gateway::receiveSignal(Source*, Signal, const SimTime& value, cObject*) {
  // dbl() multiplies by a reciprocal, which makes 50 ms 0.049999999999999996.
  publish(static_cast<double>(value.raw()) / static_cast<double>(SimTime::getScale()));
}
void Gateway::receiveSignal(Source*, Signal, const char* value, cObject*) { publish(value ? value : ""); }

void Gateway::receiveSignal(Source*, Signal, uintval_t value, cObject*) {
  publish(value <= INT64_MAX ? fromInteger(static_cast<std::int64_t>(value)) : Value(value));
}

void Gateway::receiveSignal(Source*, Signal, cObject* value, cObject*) {
  if (value) publishObject(*value);
}

}  // namespace simgate
