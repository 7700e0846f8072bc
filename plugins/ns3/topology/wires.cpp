#include <ns3/csma-helper.h>
#include <ns3/data-rate.h>
#include <ns3/point-to-point-helper.h>
#include <ns3/pointer.h>
#include <ns3/string.h>

#include "noise.h"

using namespace ns3;

namespace {

class Wire : public Medium {
 protected:
  using Medium::Medium;

  DataRateValue Rate() const { return DataRate(settings["rate"].asInteger()); }
  TimeValue Delay() const { return NanoSeconds(std::llround(Number("delay") * 1e9)); }

  template <class Helper, class AddNoise>
  NetDeviceContainer InstallWith(Helper& helper, const NodeContainer& nodes, AddNoise addNoise) {
    helper.SetChannelAttribute("Delay", Delay());
    if (!QueueSize().empty()) helper.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue(QueueSize()));
    const NetDeviceContainer devices = helper.Install(nodes);
    for (auto device = devices.Begin(); device != devices.End(); ++device) {
      addNoise(*device);
      if (capture) capture->Watch(*device);
    }
    return devices;
  }
};

class Link : public Wire {
 public:
  Link(const simgate::Value& settings, bool usesIpv6) : Wire(settings), usesIpv6(usesIpv6) {}

  NetDeviceContainer Install(const NodeContainer& nodes) override {
    PointToPointHelper helper;
    helper.SetDeviceAttribute("DataRate", Rate());
    return InstallWith(helper, nodes, [&](Ptr<NetDevice> device) {
      device->SetAttribute("ReceiveErrorModel", PointerValue(CreateObject<LineNoise>(*this, usesIpv6)));
    });
  }

 private:
  const bool usesIpv6;
};

class Lan : public Wire {
 public:
  explicit Lan(const simgate::Value& settings) : Wire(settings) {}

  NetDeviceContainer Install(const NodeContainer& nodes) override {
    CsmaHelper helper;
    helper.SetChannelAttribute("DataRate", Rate());
    // Noise takes a random stream, which would move those of later LANs.
    const bool losesFrames = Number("lossRate") > 0 || Number("bitErrorRate") > 0 || settings.find("up");
    return InstallWith(helper, nodes, [&](Ptr<NetDevice> device) {
      if (losesFrames) device->SetAttribute("ReceiveErrorModel", PointerValue(CreateObject<Noise>(*this)));
    });
  }
};

}  // namespace

std::unique_ptr<Medium> NewLink(const simgate::Value& settings, bool usesIpv6) {
  return std::make_unique<Link>(settings, usesIpv6);
}

std::unique_ptr<Medium> NewLan(const simgate::Value& settings) { return std::make_unique<Lan>(settings); }
