// INET's objects as the values of signals.
#pragma once

#include <inet/common/packet/Packet.h>

#include <optional>

namespace simgate {

/// When an application made the packet's oldest data, if it says.
std::optional<omnetpp::SimTime> creationTimeOf(const inet::Packet& packet);

}  // namespace simgate
