// A packet's tag says which message it holds, and takes no room on the wire.
#pragma once

#include <ns3/packet.h>

#include "simgate/messages.h"

namespace simgate {

ns3::Ptr<ns3::Packet> taggedPacket(const Bytes& bytes, const Message& message);
/// The messages whose first byte is in the packet.
std::vector<Message> messagesIn(const ns3::Packet& packet);
Bytes bytesOf(const ns3::Packet& packet);

}  // namespace simgate
