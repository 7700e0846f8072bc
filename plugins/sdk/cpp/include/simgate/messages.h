// The ports `send`, `received`, `nodes` and `positions` of a network simulator. docs/networks.md explains them.
#pragma once

#include <optional>
#include <set>

#include "simgate/value.h"

namespace simgate {

/// A value on its way through a network.
struct Message {
  std::string from;
  std::string to;
  Value value = false;
  /// The bytes of the application's payload, if they are stated.
  std::optional<std::uint32_t> size;
  /// In the scenario's seconds.
  double sent = 0;
  // FlowStatistics::noteSent sets these three.
  std::int64_t sentOnClock = 0;
  std::uint32_t flow = 0;
  std::uint64_t number = 0;

  bool isBroadcast() const { return to == "*"; }
  /// What the packet holds: the checked encoding of the value, cut or padded with zeros to a stated size.
  Bytes payload() const;
  /// The value for the output `received`.
  Value envelope(const std::string& receiver) const;

  /// The whole message, for a tag that rides with the packet and takes no room on the wire.
  Bytes pack() const;
  static Message unpack(const Bytes& packed);
};

/// A node's name and position, in metres.
struct Place {
  std::string name;
  double x = 0, y = 0, z = 0;
};

/// Reads a value of the input `port`, which is `nodes` or `positions`. Throws an InputError if it has another shape.
std::vector<Place> readPlaces(const Value& value, const std::string& port);

/// Tells from successive values of `nodes` who joins and who leaves.
class Roster {
 public:
  struct Changes {
    std::vector<std::string> left;
    std::vector<Place> joined;
    std::vector<Place> stayed;
  };

  Changes update(const Value& nodes);

 private:
  std::set<std::string> present;
};

}  // namespace simgate
