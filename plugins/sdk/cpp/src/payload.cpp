#include "simgate/payload.h"

#include "wire.h"

namespace simgate {
namespace {

constexpr std::size_t wordSize = 4;
constexpr std::size_t frameHeaderSize = 2 * wordSize;

void appendWord(Bytes& bytes, std::uint32_t word) {
  for (int shift = 24; shift >= 0; shift -= 8) bytes.push_back(static_cast<std::uint8_t>(word >> shift));
}

std::uint32_t wordAt(const Bytes& bytes, std::size_t offset) {
  std::uint32_t word = 0;
  for (std::size_t i = 0; i < wordSize; i++) word = word << 8 | bytes[offset + i];
  return word;
}

/// The CRC of Ethernet and zlib, over the first `size` bytes.
std::uint32_t crc32(const Bytes& bytes, std::size_t size) {
  std::uint32_t crc = ~0u;
  for (std::size_t i = 0; i < size; i++) {
    crc ^= bytes[i];
    for (int bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ ((crc & 1) ? 0xedb88320u : 0);
  }
  return ~crc;
}

}  // namespace

Bytes encodePayload(const Value& value, Encoding encoding) {
  if (encoding == Encoding::Raw) {
    if (value.is<Bytes>()) return value.asBytes();
    if (value.is<std::string>()) return Bytes(value.asText().begin(), value.asText().end());
    throw Error("a raw payload must be text or bytes", "Convert the value on its link, or drop the raw encoding.");
  }
  devs::Value message;
  toWire(value, message);
  const std::string encoded = message.SerializeAsString();
  Bytes payload(encoded.begin(), encoded.end());
  appendWord(payload, crc32(payload, payload.size()));
  return payload;
}

std::optional<Value> decodePayload(const Bytes& payload, Encoding encoding) {
  if (encoding == Encoding::Raw) return Value(payload);
  if (payload.size() < wordSize) return std::nullopt;
  const std::size_t size = payload.size() - wordSize;
  devs::Value message;
  if (crc32(payload, size) != wordAt(payload, size)) return std::nullopt;
  if (!message.ParseFromArray(payload.data(), static_cast<int>(size))) return std::nullopt;
  try {
    return fromWire(message);
  } catch (const Error&) {
    return std::nullopt;
  }
}

Bytes framePayload(const Bytes& payload) {
  Bytes frame;
  const auto size = static_cast<std::uint32_t>(payload.size());
  appendWord(frame, size);
  appendWord(frame, ~size);
  frame.insert(frame.end(), payload.begin(), payload.end());
  return frame;
}

std::vector<Bytes> PayloadSplitter::add(const Bytes& bytes) {
  pending.insert(pending.end(), bytes.begin(), bytes.end());
  std::vector<Bytes> payloads;
  std::size_t offset = 0;
  while (pending.size() - offset >= frameHeaderSize) {
    const std::uint32_t size = wordAt(pending, offset);
    // No message is 2 GiB long, and a complement followed by a payload's first bytes could pass for one.
    if (size >> 31 || wordAt(pending, offset + wordSize) != ~size) {
      if (!inDamage) payloads.emplace_back();
      inDamage = true;
      offset++;
      continue;
    }
    if (pending.size() - offset - frameHeaderSize < size) break;
    const auto begin = pending.begin() + offset + frameHeaderSize;
    payloads.emplace_back(begin, begin + size);
    offset += frameHeaderSize + size;
    inDamage = false;
  }
  pending.erase(pending.begin(), pending.begin() + offset);
  return payloads;
}

}  // namespace simgate
