#pragma once

#include <map>
#include <set>
#include <vector>

#include "internet.h"
#include "medium.h"

/**
 * Routes of the fewest hops, made as they are needed. Of equal ones, that over the medium declared first is taken.
 * ns-3's global routing leads to an interface, not to a node, and knows nothing of nodes that join.
 */
class Routes {
 public:
  explicit Routes(const Internet& internet) : internet(internet) {}

  void Attach(Internet::Device device, const Medium& medium);
  /// Does nothing if no path leads there.
  void Connect(Internet::Node from, Internet::Node to);
  /// After a medium has gone down or come up.
  void Renew();

 private:
  using Id = std::uint32_t;

  struct Interface {
    Internet::Device device;
    const Medium* medium;
  };

  /// By node: the hops to `to`, for `from` and all nodes that are nearer. Empty if there is no path.
  std::map<Id, int> HopsTo(Id to, Id from, bool takesCutMedia) const;
  /// Adds the route of the first hop, and returns its far end.
  Interface AddHop(Id from, Id to, const std::map<Id, int>& hops, bool takesCutMedia);
  void Connect(Id from, Id to);

  const Internet& internet;
  /// By node.
  std::map<Id, std::vector<Interface>> interfaces;
  std::map<const Medium*, std::vector<Internet::Device>> devices;
  /// Each node that has a route, with the route's target.
  std::set<std::pair<Id, Id>> routed;
};
