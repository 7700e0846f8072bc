#pragma once

#include <ns3/constant-position-mobility-model.h>
#include <ns3/double.h>
#include <ns3/propagation-delay-model.h>
#include <ns3/propagation-loss-model.h>

#include <unordered_set>

#include "noise.h"

/// A medium on which distance decides who hears whom.
class Radio : public Medium {
 public:
  void SetPresent(ns3::Ptr<ns3::Node> node, bool isPresent) override {
    const ns3::MobilityModel* place = PeekPointer(node->GetObject<ns3::MobilityModel>());
    if (isPresent) absent.erase(place);
    else absent.insert(place);
  }

 protected:
  using Medium::Medium;

  static ns3::Ptr<ns3::MobilityModel> MobilityOf(ns3::Ptr<ns3::Node> node) {
    if (!node->GetObject<ns3::MobilityModel>()) {
      node->AggregateObject(ns3::CreateObject<ns3::ConstantPositionMobilityModel>());
    }
    return node->GetObject<ns3::MobilityModel>();
  }

  /// A device has random streams of its own, so that its draws do not depend on what else the network holds.
  std::int64_t FirstStreamOf(ns3::Ptr<ns3::Node> node) const {
    return 100'000'000 * settings["number"].asInteger() + streamsOfDevice * node->GetId();
  }

  ns3::Ptr<Noise> NewNoise(ns3::Ptr<ns3::Node> node) const {
    const auto noise = ns3::CreateObject<Noise>(*this);
    noise->SetStream(FirstStreamOf(node) + streamsOfDevice - 1);
    return noise;
  }

  ns3::Ptr<ns3::PropagationLossModel> NewPathLoss() const {
    const auto loss = ns3::CreateObject<Silence>(*this);
    if (settings.find("range")) {
      loss->SetNext(ns3::CreateObjectWithAttributes<ns3::RangePropagationLossModel>("MaxRange",
                                                                                    ns3::DoubleValue(Number("range"))));
    } else {
      loss->SetNext(ns3::CreateObjectWithAttributes<ns3::LogDistancePropagationLossModel>(
          "Exponent", ns3::DoubleValue(Number("exponent"))));
    }
    return loss;
  }

 private:
  static constexpr std::int64_t streamsOfDevice = 100;

  /// ns-3 cannot take a device off a channel, so one that has left is neither heard nor reached.
  class Silence : public ns3::PropagationLossModel {
   public:
    explicit Silence(const Radio& radio) : radio(radio) {}

   private:
    using Place = ns3::Ptr<ns3::MobilityModel>;

    double DoCalcRxPower(double dBm, Place from, Place to) const override {
      return radio.absent.count(PeekPointer(from)) || radio.absent.count(PeekPointer(to)) ? -1000 : dBm;
    }
    std::int64_t DoAssignStreams(std::int64_t) override { return 0; }

    const Radio& radio;
  };

  std::unordered_set<const ns3::MobilityModel*> absent;
};
