#include "routes.h"

#include <ns3/node-list.h>

#include <deque>

void Routes::Attach(Internet::Device device, const Medium& medium) {
  interfaces[device->GetNode()->GetId()].push_back({device, &medium});
  devices[&medium].push_back(device);
}

void Routes::Connect(Internet::Node from, Internet::Node to) { Connect(from->GetId(), to->GetId()); }

void Routes::Connect(Id from, Id to) {
  if (routed.count({from, to}) > 0) return;
  std::map<Id, int> hops = HopsTo(to, from, false);
  // With no way around a cut, packets go as far as the cut.
  const bool takesCutMedia = hops.empty();
  if (takesCutMedia) hops = HopsTo(to, from, true);
  while (!hops.empty() && from != to && routed.insert({from, to}).second) {
    const Interface next = AddHop(from, to, hops, takesCutMedia);
    if (!next.medium->isUp) return;
    from = next.device->GetNode()->GetId();
  }
}

std::map<Routes::Id, int> Routes::HopsTo(Id to, Id from, bool takesCutMedia) const {
  std::map<Id, int> hops{{to, 0}};
  std::set<const Medium*> crossed;
  for (std::deque<Id> nodes{to}; !nodes.empty(); nodes.pop_front()) {
    for (const Interface& own : interfaces.at(nodes.front())) {
      if (!(own.medium->isUp || takesCutMedia) || !crossed.insert(own.medium).second) continue;
      for (const Internet::Device& device : devices.at(own.medium)) {
        const Id neighbour = device->GetNode()->GetId();
        if (hops.emplace(neighbour, hops.at(nodes.front()) + 1).second) nodes.push_back(neighbour);
        if (neighbour == from) return hops;
      }
    }
  }
  return {};
}

Routes::Interface Routes::AddHop(Id from, Id to, const std::map<Id, int>& hops, bool takesCutMedia) {
  for (const Interface& own : interfaces.at(from)) {
    if (!own.medium->isUp && !takesCutMedia) continue;
    for (const Internet::Device& device : devices.at(own.medium)) {
      const auto theirs = hops.find(device->GetNode()->GetId());
      if (theirs == hops.end() || theirs->second != hops.at(from) - 1) continue;
      internet.AddRoute(ns3::NodeList::GetNode(to), own.device, device);
      return {device, own.medium};
    }
  }
  throw std::logic_error("a node on a path has no neighbour that is nearer to its end");
}

void Routes::Renew() {
  // Nodes on the old paths get routes too, for the packets that are on their way there.
  const auto old = std::exchange(routed, {});
  for (const auto& route : old) internet.RemoveLastRoute(ns3::NodeList::GetNode(route.first));
  for (const auto& [from, to] : old) Connect(from, to);
}
