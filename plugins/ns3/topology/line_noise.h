#pragma once

#include <ns3/error-model.h>
#include <ns3/packet.h>
#include <ns3/random-variable-stream.h>

#include <cmath>
#include <vector>

/**
 * Loses whole frames of a point-to-point link, and flips single bits. ns-3's own error models only drop.
 * A flipped bit reaches the receiver if it is in a UDP payload. Anywhere else a checksum is taken to drop the frame.
 */
class LineNoise : public ns3::ErrorModel {
 public:
  LineNoise(double lossRate, double bitErrorRate) : lossRate(lossRate), bitErrorRate(bitErrorRate) {}

 private:
  static constexpr std::uint32_t pppSize = 2, ipv4Size = 20, udpSize = 8;
  static constexpr std::uint32_t headersSize = pppSize + ipv4Size + udpSize;
  static constexpr std::uint32_t protocolOffset = pppSize + 9;
  static constexpr std::uint8_t udpProtocol = 17;

  /// Returns true to drop the frame.
  bool DoCorrupt(ns3::Ptr<ns3::Packet> frame) override {
    if (lossRate > 0 && random->GetValue() < lossRate) return true;
    if (bitErrorRate == 0) return false;
    const std::uint32_t size = frame->GetSize();
    double bit = SoundBits();
    if (bit >= 8.0 * size) return false;

    std::vector<std::uint8_t> bytes(size);
    frame->CopyData(bytes.data(), size);
    if (bit < 8 * headersSize || bytes[protocolOffset] != udpProtocol) return true;
    for (; bit < 8.0 * size; bit += 1 + SoundBits()) {
      const auto index = static_cast<std::uint32_t>(bit);
      bytes[index / 8] ^= 1 << index % 8;
    }
    frame->RemoveAtEnd(size - headersSize);
    frame->AddAtEnd(ns3::Create<ns3::Packet>(bytes.data() + headersSize, size - headersSize));
    return false;
  }

  void DoReset() override {}

  /// How many bits pass before the next flipped one: a geometric variate.
  double SoundBits() { return std::floor(std::log(random->GetValue()) / std::log1p(-bitErrorRate)); }

  const double lossRate;
  const double bitErrorRate;
  const ns3::Ptr<ns3::UniformRandomVariable> random = ns3::CreateObject<ns3::UniformRandomVariable>();
};
