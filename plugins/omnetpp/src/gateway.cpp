#include "gateway.h"

#include <memory>

#include "bridge.h"
#include "fields.h"
#include "paths.h"

using namespace omnetpp;

namespace simgate {

Define_Module(Gateway);

namespace {

const char* const payloadName = "simgatePayload";

/// Attached to a message of any class, and copied with it.
struct Payload : cOwnedObject {
  explicit Payload(const Message& content) : cOwnedObject(payloadName), content(std::make_shared<Message>(content)) {}
  Payload* dup() const override { return new Payload(*this); }

  std::shared_ptr<const Message> content;
};

const Message* contentOf(cObject* object) {
  auto* message = dynamic_cast<cMessage*>(object);
  if (!message) return nullptr;
  if (message->hasObject(payloadName)) return check_and_cast<Payload*>(message->getObject(payloadName))->content.get();
  return message->isPacket() ? contentOf(static_cast<cPacket*>(message)->getEncapsulatedPacket()) : nullptr;
}

/// Such as "in" or "in[2]".
cGate* inputGateOf(cComponent& component, const std::string& name) {
  const std::size_t bracket = name.find('[');
  const int index = bracket == std::string::npos ? -1 : std::atoi(name.c_str() + bracket + 1);
  cGate* gate = check_and_cast<cModule*>(&component)->gate(name.substr(0, bracket).c_str(), index);
  if (gate->getType() != cGate::INPUT) throw cRuntimeError("%s is no input gate", gate->getFullPath().c_str());
  return gate;
}

/// At the start, a missing module is a misspelling unless the ini file says that modules come later.
bool mayBeMissing(const std::string& path) {
  if (isDeclaredDynamic() || getSimulation()->getSimulationStage() == CTX_EVENT) return true;
  const std::string vector = networkSetting("simgateNodeVector", "node");
  const std::string joiners = absolutePath(*getSimulation()->getSystemModule(), vector + "[");
  return !networkSetting("simgateNodeType").empty() && path.rfind(joiners, 0) == 0;
}

cValue addressOf(const cModule& gateway) {
  for (const cModule* module = &gateway; module; module = module->getParentModule()) {
    if (module->hasPar("address")) return module->par("address").getValue();
  }
  throw cRuntimeError("destinationField needs a parameter address in %s or a module around it",
                      gateway.getFullPath().c_str());
}

void countMissingTarget(const std::string& path) {
  OmnetppBridge::instance().countDropped("inputs dropped as there was no " + path + " then");
}

}  // namespace

Gateway::~Gateway() { cancelEvent(&channelIdle); }

void Gateway::bind() {
  if (std::exchange(isBound, true)) return;
  const cContextSwitcher context(this);
  OmnetppBridge& bridge = OmnetppBridge::instance();
  usesFields = par("encoding").stdstringValue() == "fields";
  outputPort = par("outputPort").stdstringValue();
  isNode = !par("node").stdstringValue().empty();
  const bool isAtTop = getParentModule() == getSystemModule();
  nodeName = bridge.nodes.nameOf(isAtTop ? *this : *getParentModule(), *this);
  const std::string inputPort = par("inputPort").stdstringValue();

  if (isNode || !inputPort.empty()) bindTargets();
  if (isNode || !outputPort.empty()) bindSignal();
  if (isNode) bridge.nodes.addEndpoint(nodeName, *this);
  if (!inputPort.empty()) {
    if (!targetGate && targetParameters.empty() && !gate("out")->isConnected()) {
      throw cRuntimeError("inputPort needs a targetGate, a targetParameter, or a connection from the gate out");
    }
    bridge.ports.bindInput(*this, inputPort, [this](const Value& value) { takeInput(value); });
  }
  if (!outputPort.empty()) {
    if (!signalSource && !gate("in")->isConnected()) {
      throw cRuntimeError("outputPort needs a sourceSignal, or a connection to the gate in");
    }
    bridge.ports.bindOutput(outputPort);
  }
}

Gateway::Target Gateway::targetAt(const std::string& path) const {
  const std::size_t dot = path.rfind('.');
  return {absolutePath(*getParentModule(), dot == std::string::npos ? "" : path.substr(0, dot)), path.substr(dot + 1)};
}

cRuntimeError Gateway::absence(const char* parameter, const Target& target) const {
  const std::string parent = getParentModule()->getFullPath();
  const bool isBelow = target.path.rfind(parent + ".", 0) == 0;
  return cRuntimeError("%s: %s has no submodule \"%s\", nor such a channel. If it appears during the run, set %s",
                       parameter, parent.c_str(), target.path.substr(isBelow ? parent.size() + 1 : 0).c_str(),
                       "*.simgateDynamic = true");
}

cComponent* Gateway::require(const char* parameter, const Target& target) const {
  cComponent* component = findComponent(target.path);
  if (!component && !mayBeMissing(target.path)) throw absence(parameter, target);
  return component;
}

void Gateway::bindTargets() {
  if (const std::string path = par("targetGate").stdstringValue(); !path.empty()) {
    targetGate = targetAt(path);
    if (cComponent* module = require("targetGate", *targetGate)) inputGateOf(*module, targetGate->name);
  }
  for (const std::string& path : cStringTokenizer(par("targetParameter").stringValue()).asVector()) {
    const Target& target = targetParameters.emplace_back(targetAt(path));
    if (cComponent* component = require("targetParameter", target)) component->par(target.name.c_str());
  }
}

void Gateway::bindSignal() {
  const std::string path = par("sourceSignal").stdstringValue();
  if (path.empty()) return;
  const Target source = targetAt(path);
  signalSource.emplace(
      source.path, source.name, [this](Value value) { publishForeign(std::move(value), simTime()); },
      [this](cComponent& emitter, cObject& object, cObject* details) { takeObject(emitter, object, details); });
  if (getSimulation()->getSimulationStage() == CTX_EVENT) return;
  if (!signalSource->hasSource()) {
    if (!mayBeMissing(source.path)) throw absence("sourceSignal", source);
  } else if (!signalSource->isDeclared() && !isDeclaredDynamic()) {
    OmnetppBridge::instance().warn(source.path + " declares no signal \"" + source.name + "\", so the output \"" +
                                   (outputPort.empty() ? "received" : outputPort) + "\" may stay silent");
  }
}

void Gateway::handleMessage(cMessage* message) {
  if (message == &channelIdle) return sendWaiting();
  const std::unique_ptr<cMessage> owned(message);
  if (isNode || !outputPort.empty()) receive(*message);
}

void Gateway::takeInput(const Value& value) {
  if (targetParameters.empty()) {
    OmnetppBridge& bridge = OmnetppBridge::instance();
    return inject({nodeName, "", value, std::nullopt, bridge.secondsAt(bridge.now())});
  }
  // A module may delete itself, and this gateway with it, when its parameter changes.
  for (const Target& target : std::vector<Target>(targetParameters)) setParameter(target, value);
}

void Gateway::setParameter(const Target& target, const Value& value) {
  cComponent* component = findComponent(target.path);
  if (!component) return countMissingTarget(target.path);
  cPar& parameter = component->par(target.name.c_str());
  cValue setting = toOmnetpp(value);
  if (setting.isNumeric()) setting.setUnit(parameter.getUnit());
  parameter.setValue(setting);
}

void Gateway::sendMessage(Message message) {
  Nodes& nodes = OmnetppBridge::instance().nodes;
  if (!targetGate && !gate("out")->isConnected()) {
    return nodes.drop(message, "their sender's gateway leads nowhere",
                      "Give it a targetGate, or connect its gate out.");
  }
  const cModule* destination = nodes.findEndpoint(message.to);
  if (!destination && !message.isBroadcast()) return nodes.dropForAbsence(message);
  nodes.noteSent(message, {});
  if (!message.isBroadcast() || par("destinationField").stdstringValue().empty()) return inject(message, destination);
  for (const cModule* other : nodes.endpointsExcept(*this)) inject(message, other);
}

void Gateway::inject(const Message& content, const cModule* destination) {
  if (!targetGate) {
    if (!gate("out")->isPathOK()) return countMissingTarget("connection from " + gate("out")->getFullPath());
    waiting.insert(newMessage(content, destination));
    if (!channelIdle.isScheduled()) sendWaiting();
  } else if (cComponent* module = findComponent(targetGate->path)) {
    // sendDirect() refuses a gate that is connected.
    const cGate* end = inputGateOf(*module, targetGate->name)->getPathEndGate();
    if (!end->getOwnerModule()->isSimple()) return countMissingTarget("module behind " + end->getFullPath());
    cMessage* message = newMessage(content, destination);
    message->setSentFrom(this, gate("out")->getId(), simTime());
    message->setArrival(end->getOwnerModule()->getId(), end->getId(), simTime());
    getSimulation()->insertEvent(message);
  } else {
    countMissingTarget(targetGate->path);
  }
}

cMessage* Gateway::newMessage(const Message& content, const cModule* destination) {
  std::unique_ptr<cMessage> message(check_and_cast<cMessage*>(createOne(par("messageClass").stringValue())));
  message->setName(content.to.empty() ? par("inputPort").stringValue() : "send");
  message->addObject(new Payload(content));
  std::int64_t length = content.size ? *content.size : par("payloadLength").intValue();
  if (length < 0) length = usesFields ? 0 : content.payload().size();
  if (message->isPacket()) static_cast<cPacket&>(*message).addByteLength(par("headerLength").intValue() + length);
  for (const auto& [name, field] : check_and_cast<cValueMap*>(par("messageFields").objectValue())->getFields()) {
    setField(*message, name, field);
  }
  if (usesFields) {
    for (const auto& [name, field] : content.value.asRecord()) setField(*message, name, toOmnetpp(field));
  }
  if (const std::string field = par("destinationField").stdstringValue(); destination && !field.empty()) {
    setField(*message, field, addressOf(*destination));
  }
  return message.release();
}

void Gateway::sendWaiting() {
  const cChannel* channel = gate("out")->findTransmissionChannel();
  while (!waiting.isEmpty()) {
    if (channel && channel->isBusy()) return scheduleAt(channel->getTransmissionFinishTime(), &channelIdle);
    auto* message = static_cast<cMessage*>(waiting.pop());
    if (gate("out")->isPathOK()) {
      send(message, "out");
    } else {
      delete message;
      countMissingTarget("connection from " + gate("out")->getFullPath());
    }
  }
}

void Gateway::takeObject(cComponent& source, cObject& object, cObject* details) {
  if (usesFields || contentOf(&object)) return receive(object);
  Record record = describe(object);
  addField(record, "module", pathInNetwork(source));
  if (details) {
    for (auto& [name, value] : fieldsOf(*details)) addField(record, name, std::move(value));
  }
  const auto* message = dynamic_cast<cMessage*>(&object);
  publishForeign(std::move(record), message ? message->getCreationTime() : simTime());
}

void Gateway::receive(cObject& object) {
  OmnetppBridge& bridge = OmnetppBridge::instance();
  const auto* message = dynamic_cast<cMessage*>(&object);
  const auto* packet = dynamic_cast<cPacket*>(&object);
  const Message* content = contentOf(&object);
  const bool isAddressed = content && !content->to.empty();
  // On a shared medium, a node also hears what is meant for others.
  if (isNode && isAddressed && (content->isBroadcast() ? content->from == nodeName : content->to != nodeName)) return;
  if ((packet && packet->hasBitError()) || (!content && !usesFields && !isNode)) {
    return bridge.ports.countCorrupt(outputPort.empty() ? "received" : outputPort);
  }
  if (!content) {
    const SimTime sent = message ? message->getCreationTime() : simTime();
    return publishForeign(usesFields ? fieldsOf(object) : describe(object), sent);
  }
  if (isNode && isAddressed) bridge.statistics.noteDelivered(*content, bridge.now());
  Message delivered = *content;
  if (usesFields) delivered.value = fieldsOf(object);
  publish(delivered);
}

void Gateway::publishForeign(Value value, SimTime sent) {
  publish({"", "", std::move(value), std::nullopt, OmnetppBridge::instance().secondsAt(sent.raw())});
}

void Gateway::publish(const Message& message) {
  OmnetppBridge& bridge = OmnetppBridge::instance();
  if (isNode) bridge.ports.publish("received", message.envelope(nodeName));
  if (!outputPort.empty())
    bridge.ports.publish(outputPort, par("envelope") ? message.envelope(nodeName) : message.value);
}

}  // namespace simgate
