#include "simgate/messages.h"

#include <cmath>

#include "simgate/error.h"
#include "simgate/payload.h"
#include "wire.h"

namespace simgate {

Bytes Message::payload() const {
  Bytes bytes = encodePayload(value, Encoding::Checked);
  if (size) bytes.resize(*size);
  return bytes;
}

Value Message::envelope(const std::string& receiver) const {
  return Record{{"from", from}, {"to", receiver}, {"value", value}, {"sent", sent}};
}

Bytes Message::pack() const {
  devs::Value fields;
  toWire(List{from, to, value, size ? Value(*size) : Value(false), sent, Value::integer(sentOnClock), flow, number},
         fields);
  const std::string packed = fields.SerializeAsString();
  return Bytes(packed.begin(), packed.end());
}

Message Message::unpack(const Bytes& packed) {
  devs::Value parsed;
  if (!parsed.ParseFromArray(packed.data(), static_cast<int>(packed.size()))) throw Error("a packet's tag is damaged");
  const Value list = fromWire(parsed);
  const List& fields = list.asList();
  Message message;
  message.from = fields.at(0).asText();
  message.to = fields.at(1).asText();
  message.value = fields.at(2);
  if (!fields.at(3).is<bool>()) message.size = static_cast<std::uint32_t>(fields[3].asInteger());
  message.sent = fields.at(4).asNumber();
  message.sentOnClock = fields.at(5).asInteger();
  message.flow = static_cast<std::uint32_t>(fields.at(6).asInteger());
  message.number = fields.at(7).asInteger();
  return message;
}

std::vector<Place> readPlaces(const Value& value, const std::string& port) {
  std::vector<Place> places;
  std::string where = "the input \"" + port + "\"";
  try {
    // Some languages cannot tell an empty record from an empty list.
    if (value.is<List>() && value.asList().empty()) return places;
    for (const auto& [name, fields] : value.asRecord()) {
      where = "the node \"" + name + "\" of the input \"" + port + "\"";
      if (name.empty() || name == "*") throw Error("no node can have this name");
      const Value* z = fields.find("z");
      const Place place{name, fields["x"].asNumber(), fields["y"].asNumber(), z ? z->asNumber() : 0};
      if (!std::isfinite(place.x + place.y + place.z)) throw Error("its position is not finite");
      places.push_back(place);
    }
  } catch (const Error& error) {
    throw InputError(where + ": " + error.what(), {},
                     "It takes a record such as { car1: { x: 0, y: 5 } }, in metres, with z if you like.");
  }
  return places;
}

Roster::Changes Roster::update(const Value& nodes) {
  Changes changes;
  std::set<std::string> named;
  for (Place& place : readPlaces(nodes, "nodes")) {
    named.insert(place.name);
    (present.erase(place.name) ? changes.stayed : changes.joined).push_back(std::move(place));
  }
  changes.left.assign(present.begin(), present.end());
  present = std::move(named);
  return changes;
}

}  // namespace simgate
