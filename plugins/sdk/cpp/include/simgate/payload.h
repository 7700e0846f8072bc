// Values as the bytes of simulated packets.
#pragma once

#include <optional>

#include "simgate/value.h"

namespace simgate {

enum class Encoding {
  /// The Value message of devs.proto, then its CRC-32 in four bytes, high byte first.
  Checked,
  /// Text or bytes as they are, for a peer that knows nothing of simgate. They arrive as bytes.
  Raw,
};

Bytes encodePayload(const Value& value, Encoding encoding);
/// Nothing if the payload is corrupt.
std::optional<Value> decodePayload(const Bytes& payload, Encoding encoding);

/// A payload for a byte stream. Its length and the length's complement precede it, four bytes each.
Bytes framePayload(const Bytes& payload);

/// Finds the framed payloads in a byte stream, however it was cut up.
class PayloadSplitter {
 public:
  /// The payloads that these bytes complete. A damaged stretch of the stream gives one empty payload.
  std::vector<Bytes> add(const Bytes& bytes);

 private:
  Bytes pending;
  bool inDamage = false;
};

}  // namespace simgate
