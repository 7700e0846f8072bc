#pragma once

#include <ns3/net-device-container.h>
#include <ns3/node-container.h>

#include <memory>

#include "capture.h"
#include "simgate/value.h"

/// A link, a LAN or a radio channel. `settings` is its entry in the `media` of topology.ts.
class Medium {
 public:
  explicit Medium(simgate::Value settings) : settings(std::move(settings)) {}
  virtual ~Medium() = default;

  /// Returns the devices that IP uses.
  virtual ns3::NetDeviceContainer Install(const ns3::NodeContainer& nodes) = 0;
  /// A node that has left neither hears a radio nor is heard.
  virtual void SetPresent(ns3::Ptr<ns3::Node> /*node*/, bool /*isPresent*/) {}

  const simgate::Value settings;
  /// While it is down, every frame is lost.
  bool isUp = true;
  /// Null unless frames are written to a file.
  std::unique_ptr<Capture> capture;

 protected:
  double Number(const char* key) const { return settings[key].asNumber(); }
  /// As ns-3 writes a size in packets. Empty if the scenario gives none.
  std::string QueueSize() const {
    const simgate::Value* packets = settings.find("queue");
    return packets ? std::to_string(packets->asInteger()) + "p" : "";
  }
};

std::unique_ptr<Medium> NewLink(const simgate::Value& settings, bool usesIpv6);
std::unique_ptr<Medium> NewLan(const simgate::Value& settings);
// Each exists only where ns-3 has the modules for it.
[[gnu::weak]] std::unique_ptr<Medium> NewWifi(const simgate::Value& settings);
[[gnu::weak]] std::unique_ptr<Medium> NewLrWpan(const simgate::Value& settings);
