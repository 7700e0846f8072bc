#pragma once

#include <ns3/random-variable-stream.h>
#include <ns3/simulator.h>

#include <cmath>

#include "../src/bridge.h"
#include "simgate/ns3.h"

/// Background traffic: packets of one size, evenly spaced or as a Poisson process.
class Traffic {
 public:
  /// `settings` is an entry in the `traffic` of topology.ts. The clock reads 0 at `origin`, in the scenario's seconds.
  Traffic(ns3::Ptr<simgate::Sender> sender, const simgate::Value& settings, double origin, std::int64_t stream)
      : sender(PeekPointer(sender)),
        gap(8 * settings["size"].asNumber() / settings["rate"].asNumber()),
        start(std::max(0.0, settings.find("start") ? settings["start"].asNumber() - origin : 0)),
        stop(settings.find("stop") ? settings["stop"].asNumber() - origin : simgate::never) {
    if (settings["arrivals"].asText() == "poisson") {
      random = ns3::CreateObject<ns3::ExponentialRandomVariable>();
      random->SetStream(stream);
    }
    ScheduleNext();
  }

 private:
  void ScheduleNext() {
    // In gaps, so that no rounding adds up.
    if (random) elapsed += random->GetValue(1, 0);
    const double nanoseconds = std::round((start + elapsed * gap) * 1e9);
    if (!random) elapsed++;
    if (nanoseconds >= std::min(std::round(stop * 1e9), 0x1p62)) return;
    const ns3::Time delay = ns3::NanoSeconds(static_cast<std::int64_t>(nanoseconds)) - ns3::Simulator::Now();
    ns3::Simulator::ScheduleWithContext(sender->GetNode()->GetId(), delay, [this] {
      if (simgate::Ns3Bridge::instance().statistics.isFrozen()) return;
      sender->Send(false);
      ScheduleNext();
    });
  }

  simgate::Sender* const sender;
  const double gap, start, stop;
  double elapsed = 0;
  /// Null if packets are evenly spaced.
  ns3::Ptr<ns3::ExponentialRandomVariable> random;
};
