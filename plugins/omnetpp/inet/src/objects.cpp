#include "objects.h"

#include <inet/common/TimeTag_m.h>
#include <inet/mobility/contract/IMobility.h>

#include "fields.h"

using namespace omnetpp;

namespace simgate {
namespace {

std::optional<Record> describeInetObject(cObject& object) {
  if (auto* mobility = dynamic_cast<inet::IMobility*>(&object)) {
    const inet::Coord position = mobility->getCurrentPosition();
    return Record{{"x", position.x}, {"y", position.y}, {"z", position.z}};
  }
  const auto* packet = dynamic_cast<inet::Packet*>(&object);
  if (!packet) return std::nullopt;
  Record record{{"name", packet->getName()}, {"size", packet->getByteLength()}};
  if (const auto created = creationTimeOf(*packet)) record.emplace_back("age", inSeconds(simTime() - *created));
  return record;
}

}  // namespace

EXECUTE_ON_STARTUP(describeSpecially = describeInetObject);

std::optional<SimTime> creationTimeOf(const inet::Packet& packet) {
  std::optional<SimTime> oldest;
  if (packet.getDataLength() == inet::b(0)) return oldest;
  for (const auto& region : packet.peekData(inet::Chunk::PF_ALLOW_ALL)->getAllTags<inet::CreationTimeTag>()) {
    const SimTime created = region.getTag()->getCreationTime();
    if (!oldest || created < *oldest) oldest = created;
  }
  return oldest;
}

}  // namespace simgate
