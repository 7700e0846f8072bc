#include "nodes.h"

#include <algorithm>

#include "bridge.h"
#include "late_ports.h"
#include "paths.h"

using namespace omnetpp;

namespace simgate {
namespace {

/// A message finds the nodes of its own time, whatever the order of the inputs.
constexpr short beforeMessages = -1;

bool includes(const std::vector<std::string>& names, const char* name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

}  // namespace

cModule* Nodes::find(const Directory& directory, const std::string& name) {
  const auto known = directory.find(name);
  return known == directory.end() ? nullptr : getSimulation()->getModule(known->second);
}

void Nodes::addEndpoint(const std::string& name, const cModule& module) {
  if (const cModule* other = findEndpoint(name)) {
    throw cRuntimeError("%s stands for the node \"%s\" already. Give one of the two another name in its parameter node",
                        other->getFullPath().c_str(), name.c_str());
  }
  endpoints[name] = module.getId();
}

std::string Nodes::nameOf(const cModule& host) const {
  for (const cModule* module = &host; module; module = module->getParentModule()) {
    if (const auto known = joinedNames.find(module->getId()); known != joinedNames.end()) return known->second;
  }
  return pathInNetwork(host);
}

std::string Nodes::nameOf(const cModule& host, const cModule& part) const {
  const std::string given = part.par("node").stdstringValue();
  return given.empty() || given == "^" ? nameOf(host) : given;
}

const Place* Nodes::startOf(const cModule& host) const {
  return joining && nameOf(host) == joining->name ? joining : nullptr;
}

void Nodes::addMovable(const std::string& name, const cModule& module) { movables.emplace(name, module.getId()); }

std::vector<cModule*> Nodes::movablesOf(const std::string& name) const {
  std::vector<cModule*> modules;
  for (auto [entry, end] = movables.equal_range(name); entry != end; ++entry) {
    if (cModule* module = getSimulation()->getModule(entry->second)) modules.push_back(module);
  }
  return modules;
}

cModule* Nodes::findEndpoint(const std::string& name) const { return find(endpoints, name); }

std::vector<cModule*> Nodes::endpointsExcept(const cModule& sender) const {
  std::vector<cModule*> others;
  for (const auto& entry : endpoints) {
    cModule* module = getSimulation()->getModule(entry.second);
    if (module && module != &sender) others.push_back(module);
  }
  return others;
}

cModule* Nodes::findHost(const std::string& name) const {
  if (cModule* host = find(joined, name)) return host;
  auto* host = dynamic_cast<cModule*>(findComponent(absolutePath(*getSimulation()->getSystemModule(), name)));
  return host && pathInNetwork(*host) == name ? host : nullptr;
}

void Nodes::offerPorts(const Context& context) {
  using Clock = OmnetppBridge::Clock;
  // A gateway's port of the same name comes first.
  const auto offer = [&](const char* port, bool isWanted) {
    return isWanted && !bridge.hasPort(port) && ports.insert(port).second;
  };
  const auto isUsed = [&](const char* port) {
    const bool isNamed = includes(context.linkedInputs, port) || includes(context.observedOutputs, port);
    return isNamed && LatePorts("inputPort").names().count(port) + LatePorts("outputPort").names().count(port) == 0;
  };
  const bool makesNodes = !networkSetting("simgateNodeType").empty();
  const bool hasMessages =
      makesNodes || !endpoints.empty() || ((isUsed("send") || isUsed("received")) && networkMayGrow());

  if (offer("send", hasMessages)) {
    bridge.declareInput("send", [this](const Value& value, Clock time) {
      for (const Message& message : bridge.readSend(value, time)) {
        bridge.schedule(time, 0, [this, message] { send(message); });
      }
    });
  }
  if (hasMessages) bridge.ports.bindOutput("received");
  if (offer("statistics", hasMessages || hasFlows)) bridge.declareStatistics();
  if (offer("nodes", makesNodes || isUsed("nodes"))) {
    if (!makesNodes) {
      throw InputError("the input \"nodes\" needs to know what a node is", {"ini"},
                       "Name its NED type in the ini file: *.simgateNodeType = \"inet.node.inet.AdhocHost\"");
    }
    bridge.declareInput("nodes", [this](const Value& value, Clock time) {
      bridge.schedule(time, beforeMessages, [this, changes = roster.update(value)] { update(changes); });
    });
  }
  if (offer("positions", makesNodes || !movables.empty() || isUsed("positions"))) {
    bridge.declareInput("positions", [this](const Value& value, Clock time) {
      bridge.schedule(time, beforeMessages, [this, places = readPlaces(value, "positions")] {
        for (const Place& place : places) move(place);
      });
    });
  }
}

void Nodes::send(Message message) {
  cModule* sender = findEndpoint(message.from);
  if (!sender && findHost(message.from)) {
    return drop(message, "their sender has no gateway or application for `send`",
                "Give it one whose parameter node is \"^\".");
  }
  if (!sender) return dropForAbsence(message);
  if (message.from == message.to) return drop(message, "they were to their own sender");
  const cContextSwitcher context(sender);
  dynamic_cast<Endpoint&>(*sender).sendMessage(std::move(message));
}

Nodes::Flow& Nodes::noteSent(Message& message, FlowStatistics::Flow flow) {
  flow.from = message.from;
  flow.to = message.to;
  if (flow.name.empty()) flow.name = message.from + " -> " + message.to;
  // A node that is not yet there and one whose receptions cannot be seen may share a name.
  const auto [known, isNew] = flows.try_emplace({flow.name, flow.isListed});
  if (isNew) known->second.index = bridge.statistics.add(flow);
  bridge.statistics.noteSent(message, known->second.index, bridge.now());
  return known->second;
}

void Nodes::drop(Message message, const std::string& reason, const std::string& advice, const std::string& flow) {
  noteSent(message, {flow}).dropped++;
  bridge.statistics.noteLost(message.flow, message.number);
  const std::string first = "The first was from \"" + message.from + "\" to \"" + message.to + "\".";
  bridge.countDropped("messages dropped as " + reason, advice.empty() ? first : first + " " + advice);
}

void Nodes::dropForAbsence(Message message, const std::string& flow) {
  drop(std::move(message), "their node was not in the network", "", flow);
}

void Nodes::warnOfLosses() {
  std::uint64_t lost = 0;
  for (const auto& [key, flow] : flows) {
    if (key.second) lost += bridge.statistics.knownLosses(flow.index) - flow.dropped;
  }
  if (lost > 0) bridge.warn("messages lost as their TCP connection failed: " + std::to_string(lost));
}

void Nodes::update(const Roster::Changes& changes) {
  for (const std::string& name : changes.left) leave(name);
  for (const Place& place : changes.stayed) move(place);
  for (const Place& place : changes.joined) join(place);
}

void Nodes::join(const Place& place) {
  if (findEndpoint(place.name) || !movablesOf(place.name).empty()) {
    throw InputError("the input \"nodes\" names \"" + place.name + "\", which the network has of its own", {},
                     "Move such a node through the input `positions`.");
  }
  cModule* network = getSimulation()->getSystemModule();
  const std::string vector = networkSetting("simgateNodeVector", "node");
  if (!network->hasSubmoduleVector(vector.c_str())) network->addSubmoduleVector(vector.c_str(), 0);
  // No index is used twice, so each node has results of its own.
  const int index = network->getSubmoduleVectorSize(vector.c_str());
  network->setSubmoduleVectorSize(vector.c_str(), index + 1);
  cModule* host = cModuleType::get(networkSetting("simgateNodeType").c_str())->create(vector.c_str(), network, index);
  joined[place.name] = host->getId();
  joinedNames[host->getId()] = place.name;

  joining = &place;
  if (host->hasPar("x")) setCoordinates(*host, place);
  host->finalizeParameters();
  host->buildInside();
  host->scheduleStart(simTime());
  host->callInitialize();
  joining = nullptr;
  if (!host->hasPar("x") && movablesOf(place.name).empty()) move(place);
}

void Nodes::leave(const std::string& name) {
  if (cModule* host = find(joined, name)) {
    if (beforeLeaving) beforeLeaving(*host);
    host->callFinish();
    host->deleteModule();
  }
  joinedNames.erase(joined.at(name));
  joined.erase(name);
  endpoints.erase(name);
  movables.erase(name);
}

void Nodes::move(const Place& place) {
  const std::vector<cModule*> parts = movablesOf(place.name);
  for (cModule* part : parts) {
    const cContextSwitcher context(part);
    dynamic_cast<Movable&>(*part).moveTo(place);
  }
  if (!parts.empty()) return;
  const std::string first = "The first was of \"" + place.name + "\".";
  cModule* endpoint = findEndpoint(place.name);
  cModule* host = findHost(place.name);
  if (!host && endpoint) host = endpoint->hasPar("x") ? endpoint : endpoint->getParentModule();
  if (!host) return bridge.countDropped("positions of unknown nodes ignored", first);
  if (host->hasPar("x")) return setCoordinates(*host, place);
  bridge.countDropped("positions ignored as their node cannot be moved",
                      first + " Give it the @mutable parameters x and y, or in INET a SimgateMobility.");
}

void Nodes::setCoordinates(cModule& host, const Place& place) {
  for (const auto& [name, metres] : {std::pair{"x", place.x}, {"y", place.y}, {"z", place.z}}) {
    if (host.hasPar(name)) {
      cPar& coordinate = host.par(name);
      coordinate.setValue(cValue(metres, coordinate.getUnit() ? "m" : nullptr));
    } else if (metres != 0) {
      bridge.countDropped("coordinates ignored", host.getFullPath() + " has no parameter " + name + ".");
    }
  }
}

}  // namespace simgate
