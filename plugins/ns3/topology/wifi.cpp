#include <ns3/string.h>
#include <ns3/txop.h>
#include <ns3/wifi-mac-helper.h>
#include <ns3/wifi-mac-queue.h>
#include <ns3/wifi-mac.h>
#include <ns3/wifi-net-device.h>
#include <ns3/yans-wifi-helper.h>

#include "radio.h"

using namespace ns3;

namespace {

/// IEEE 802.11 with no access point, at one rate.
class Wifi : public Radio {
 public:
  explicit Wifi(const simgate::Value& settings) : Radio(settings) {
    const auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(NewPathLoss());
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    phy.SetChannel(channel);
    if (settings.find("txPower")) {
      for (const char* limit : {"TxPowerStart", "TxPowerEnd"}) phy.Set(limit, DoubleValue(Number("txPower")));
    }
    const std::map<std::string, WifiStandard> standards{{"a", WIFI_STANDARD_80211a},
                                                        {"b", WIFI_STANDARD_80211b},
                                                        {"g", WIFI_STANDARD_80211g},
                                                        {"p", WIFI_STANDARD_80211p}};
    wifi.SetStandard(standards.at(settings["standard"].asText()));
    const StringValue mode(settings["mode"].asText());
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", mode, "ControlMode", mode,
                                 "NonUnicastMode", mode);
    mac.SetType("ns3::AdhocWifiMac");
  }

  NetDeviceContainer Install(const NodeContainer& nodes) override {
    for (auto node = nodes.Begin(); node != nodes.End(); ++node) MobilityOf(*node);
    const NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    for (auto each = devices.Begin(); each != devices.End(); ++each) {
      const auto device = DynamicCast<WifiNetDevice>(*each);
      device->GetPhy()->SetPostReceptionErrorModel(NewNoise(device->GetNode()));
      wifi.AssignStreams(NetDeviceContainer(device), FirstStreamOf(device->GetNode()));
      if (!QueueSize().empty()) device->GetMac()->GetTxop()->GetWifiMacQueue()->SetMaxSize(ns3::QueueSize(QueueSize()));
      if (capture) capture->Watch<double>(device->GetPhy());
    }
    return devices;
  }

 private:
  WifiHelper wifi;
  YansWifiPhyHelper phy;
  WifiMacHelper mac;
};

}  // namespace

std::unique_ptr<Medium> NewWifi(const simgate::Value& settings) { return std::make_unique<Wifi>(settings); }
