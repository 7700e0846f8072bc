#include <inet/common/ModuleAccess.h>
#include <inet/mobility/base/StationaryMobilityBase.h>

#include "bridge.h"

using namespace omnetpp;

namespace simgate {

/// Mobility.ned explains it.
class Mobility : public inet::StationaryMobilityBase, public Movable {
  void initialize(int stage) override {
    StationaryMobilityBase::initialize(stage);
    if (stage != inet::INITSTAGE_LOCAL) return;
    Nodes& nodes = OmnetppBridge::instance().nodes;
    nodes.addMovable(nodes.nameOf(*inet::getContainingNode(this), *this), *this);
  }

  void setInitialPosition() override {
    if (const Place* start = OmnetppBridge::instance().nodes.startOf(*this)) setPosition(*start);
    else StationaryMobilityBase::setInitialPosition();
  }

  void moveTo(const Place& place) override {
    if (lastPosition.x == place.x && lastPosition.y == place.y && lastPosition.z == place.z) return;
    setPosition(place);
    emitMobilityStateChangedSignal();
  }

  void setPosition(const Place& place) {
    lastPosition = inet::Coord(place.x, place.y, place.z);
    if (!isOutside()) return;
    throw InputError("the node \"" + place.name + "\" at " + lastPosition.str() + " is outside its area", {},
                     "Widen the constraintArea parameters of " + getFullPath() + ".");
  }

  // It jumps, so a medium's neighbour cache must look everywhere. Infinity would overflow a grid's indices.
  double getMaxSpeed() const override { return SPEED_OF_LIGHT; }
  const inet::Coord& getConstraintAreaMin() const override { return constraintAreaMin; }
  const inet::Coord& getConstraintAreaMax() const override { return constraintAreaMax; }
};

Define_Module(Mobility);

}  // namespace simgate
