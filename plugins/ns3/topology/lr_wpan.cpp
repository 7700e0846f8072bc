#include <ns3/lr-wpan-net-device.h>
#include <ns3/lr-wpan-spectrum-value-helper.h>
#include <ns3/single-model-spectrum-channel.h>
#include <ns3/sixlowpan-helper.h>

#include "addresses.h"
#include "radio.h"

// Later releases keep the module in this namespace.
namespace ns3::lrwpan {}

using namespace ns3;
using namespace ns3::lrwpan;

namespace {

/// IEEE 802.15.4 at 2.4 GHz, with no beacons, under 6LoWPAN.
class LrWpan : public Radio {
 public:
  explicit LrWpan(const simgate::Value& settings) : Radio(settings) {
    channel->AddPropagationLossModel(NewPathLoss());
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
  }

  NetDeviceContainer Install(const NodeContainer& nodes) override {
    NetDeviceContainer devices;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node) devices.Add(NewDevice(*node));
    SixLowPanHelper helper;
    const NetDeviceContainer adapted = helper.Install(devices);
    // With the prefix known to all, a frame carries no IPv6 address that its MAC addresses imply.
    helper.AddContext(adapted, 0, Ipv6Prefix(ipv6Prefix, 64), Years(100));
    return adapted;
  }

 private:
  static constexpr std::uint16_t panId = 1;
  static constexpr std::uint32_t channelNumber = 11;

  Ptr<NetDevice> NewDevice(Ptr<Node> node) {
    const auto device = CreateObject<LrWpanNetDevice>();
    device->SetChannel(channel);
    node->AddDevice(device);
    device->GetMac()->SetPanId(panId);
    device->GetMac()->SetShortAddress(ShortAddressOf(node));
    // An acknowledgement names only this number, and older releases draw it from a stream that cannot be assigned.
    device->GetMac()->m_macDsn = SequenceNumber8(41 * node->GetId());
    if (settings.find("queue")) device->GetMac()->SetTxQMaxSize(settings["queue"].asInteger());
    const auto phy = device->GetPhy();
    phy->SetMobility(MobilityOf(node));
    phy->SetPostReceptionErrorModel(NewNoise(node));
    device->AssignStreams(FirstStreamOf(node));
    if (settings.find("txPower")) {
      phy->SetTxPowerSpectralDensity(
          LrWpanSpectrumValueHelper().CreateTxPowerSpectralDensity(Number("txPower"), channelNumber));
    }
    if (capture) capture->Watch(phy);
    return device;
  }

  const Ptr<SingleModelSpectrumChannel> channel = CreateObject<SingleModelSpectrumChannel>();
};

}  // namespace

std::unique_ptr<Medium> NewLrWpan(const simgate::Value& settings) { return std::make_unique<LrWpan>(settings); }
