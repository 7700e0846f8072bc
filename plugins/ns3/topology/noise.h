#pragma once

#include <ns3/error-model.h>
#include <ns3/packet.h>
#include <ns3/random-variable-stream.h>

#include <cmath>
#include <vector>

#include "medium.h"

/// Loses frames at a receiver, as a medium's settings say. A frame with a flipped bit fails its checksum.
class Noise : public ns3::ErrorModel {
 public:
  explicit Noise(const Medium& medium)
      : medium(medium),
        lossRate(medium.settings["lossRate"].asNumber()),
        bitErrorRate(medium.settings["bitErrorRate"].asNumber()) {}

  void SetStream(std::int64_t stream) { random->SetStream(stream); }

 protected:
  /// Returns false if the frame is lost for it.
  virtual bool Flip(ns3::Packet& /*frame*/, double /*firstBit*/) { return false; }
  /// How many bits pass before the next flipped one: a geometric variate.
  double SoundBits() { return std::floor(std::log(random->GetValue()) / std::log1p(-bitErrorRate)); }

 private:
  /// Returns true to drop the frame.
  bool DoCorrupt(ns3::Ptr<ns3::Packet> frame) override {
    if (!medium.isUp || (lossRate > 0 && random->GetValue() < lossRate)) return true;
    if (bitErrorRate == 0) return false;
    const double bit = SoundBits();
    return bit < 8.0 * frame->GetSize() && !Flip(*frame, bit);
  }

  void DoReset() override {}

  const Medium& medium;
  const double lossRate;
  const double bitErrorRate;
  const ns3::Ptr<ns3::UniformRandomVariable> random = ns3::CreateObject<ns3::UniformRandomVariable>();
};

/// On a point-to-point link, a flipped bit in a UDP payload reaches the receiver. ns-3's own error models only drop.
class LineNoise : public Noise {
 public:
  LineNoise(const Medium& medium, bool usesIpv6)
      : Noise(medium),
        headersSize(pppSize + (usesIpv6 ? 40 : 20) + udpSize),
        protocolOffset(pppSize + (usesIpv6 ? 6 : 9)) {}

 private:
  static constexpr std::uint32_t pppSize = 2, udpSize = 8;
  static constexpr std::uint8_t udpProtocol = 17;

  bool Flip(ns3::Packet& frame, double bit) override {
    const std::uint32_t size = frame.GetSize();
    std::vector<std::uint8_t> bytes(size);
    frame.CopyData(bytes.data(), size);
    if (bit < 8 * headersSize || bytes[protocolOffset] != udpProtocol) return false;
    for (; bit < 8.0 * size; bit += 1 + SoundBits()) {
      const auto index = static_cast<std::uint32_t>(bit);
      bytes[index / 8] ^= 1 << index % 8;
    }
    frame.RemoveAtEnd(size - headersSize);
    frame.AddAtEnd(ns3::Create<ns3::Packet>(bytes.data() + headersSize, size - headersSize));
    return true;
  }

  const std::uint32_t headersSize, protocolOffset;
};
