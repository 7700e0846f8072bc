// A frame that is on the air when its sender leaves is cut off. Else a MAC might look for a sender that is deleted.
#include <inet/common/INETDefs.h>

#ifdef INET_WITH_PHYSICALLAYERWIRELESSCOMMON

#include <inet/physicallayer/wireless/common/contract/packetlevel/ICommunicationCache.h>
#include <inet/physicallayer/wireless/common/contract/packetlevel/IRadioMedium.h>

#include "bridge.h"
#include "paths.h"

namespace simgate {
namespace {

void cutOffFrames(omnetpp::cComponent& part) {
  using namespace inet::physicallayer;
  const auto* radio = dynamic_cast<IRadio*>(&part);
  if (!radio) return;
  radio->getMedium()->getCommunicationCache()->mapTransmissions([radio](const ITransmission* frame) {
    // Each receiver copies this packet once its reception ends.
    if (frame->getTransmitterId() == radio->getId()) const_cast<inet::Packet*>(frame->getPacket())->setBitError(true);
  });
}

void prepareToLeave(omnetpp::cModule& host) { forEachComponent(host, cutOffFrames); }

}  // namespace

EXECUTE_ON_STARTUP(OmnetppBridge::instance().nodes.beforeLeaving = prepareToLeave);

}  // namespace simgate

#endif
