#include "message_tag.h"

#include <ns3/tag.h>

namespace simgate {

class MessageTag : public ns3::Tag {
 public:
  static ns3::TypeId GetTypeId() {
    static const ns3::TypeId type =
        ns3::TypeId("simgate::MessageTag").SetParent<ns3::Tag>().AddConstructor<MessageTag>();
    return type;
  }

  ns3::TypeId GetInstanceTypeId() const override { return GetTypeId(); }
  std::uint32_t GetSerializedSize() const override { return sizeof(std::uint32_t) + packed.size(); }
  void Print(std::ostream& stream) const override { stream << "simgate message"; }

  void Serialize(ns3::TagBuffer buffer) const override {
    buffer.WriteU32(packed.size());
    buffer.Write(packed.data(), packed.size());
  }

  void Deserialize(ns3::TagBuffer buffer) override {
    packed.resize(buffer.ReadU32());
    buffer.Read(packed.data(), packed.size());
  }

  Bytes packed;
};

ns3::Ptr<ns3::Packet> taggedPacket(const Bytes& bytes, const Message& message) {
  const auto packet = ns3::Create<ns3::Packet>(bytes.data(), bytes.size());
  MessageTag tag;
  tag.packed = message.pack();
  // Only a tag on a byte outlasts fragments and TCP's buffers.
  if (bytes.empty()) packet->AddPacketTag(tag);
  else packet->AddByteTag(tag, 0, 1);
  return packet;
}

std::vector<Message> messagesIn(const ns3::Packet& packet) {
  std::vector<Message> messages;
  MessageTag tag;
  if (packet.GetSize() == 0 && packet.PeekPacketTag(tag)) messages.push_back(Message::unpack(tag.packed));
  for (ns3::ByteTagIterator tags = packet.GetByteTagIterator(); tags.HasNext();) {
    const ns3::ByteTagIterator::Item item = tags.Next();
    if (item.GetTypeId() != MessageTag::GetTypeId()) continue;
    item.GetTag(tag);
    messages.push_back(Message::unpack(tag.packed));
  }
  return messages;
}

Bytes bytesOf(const ns3::Packet& packet) {
  Bytes bytes(packet.GetSize());
  packet.CopyData(bytes.data(), packet.GetSize());
  return bytes;
}

}  // namespace simgate
