#include "fields.h"

#include <algorithm>
#include <cmath>

using namespace omnetpp;

namespace simgate {
namespace {

constexpr std::int64_t largestExactNumber = std::int64_t{1} << 53;

std::optional<Value> fromOmnetpp(const cValue& value) {
  switch (value.getType()) {
    case cValue::BOOL:
      return value.boolValue();
    case cValue::INT:
      return fromInteger(value.intValueRaw());
    case cValue::DOUBLE:
      return value.doubleValueRaw();
    case cValue::STRING:
      return value.stdstringValue();
    default:
      return std::nullopt;
  }
}

std::optional<Value> fieldValue(cObject& object, int field) {
  try {
    return fromOmnetpp(object.getDescriptor()->getFieldValue(toAnyPtr(&object), field, 0));
  } catch (const cRuntimeError&) {
    // A type of the model's own, such as an address, may have only a text.
    return object.getDescriptor()->getFieldValueAsString(toAnyPtr(&object), field, 0);
  }
}

}  // namespace

cValue toOmnetpp(const Value& value) {
  if (value.is<bool>()) return value.asBoolean();
  if (value.is<std::string>()) return value.asText();
  const double number = value.asNumber();
  // OMNeT++ widens an integer to a double where it needs one, but never the reverse.
  const bool isWhole = number == std::trunc(number) && std::abs(number) <= largestExactNumber;
  return isWhole || value.is<std::int64_t>() ? cValue(static_cast<intval_t>(value.asInteger())) : cValue(number);
}

Value fromInteger(std::int64_t integer) {
  return integer >= -largestExactNumber && integer <= largestExactNumber ? Value(integer) : Value::integer(integer);
}

double inSeconds(SimTime time) {
  // dbl() multiplies by a reciprocal, which makes 50 ms 0.049999999999999996.
  return static_cast<double>(time.raw()) / static_cast<double>(SimTime::getScale());
}

void setField(cObject& object, const std::string& name, const cValue& value) {
  const cClassDescriptor* descriptor = object.getDescriptor();
  const int field = descriptor->findField(name.c_str());
  if (field < 0) throw cRuntimeError("%s has no field \"%s\"", object.getClassName(), name.c_str());
  descriptor->setFieldValue(toAnyPtr(&object), field, 0, value);
}

Record fieldsOf(cObject& object) {
  const cClassDescriptor* descriptor = object.getDescriptor();
  Record record{{"name", object.getName()}};
  for (int field = 0; field < descriptor->getFieldCount(); field++) {
    const bool isBuiltIn = std::string(descriptor->getFieldDeclaredOn(field)).rfind("omnetpp::", 0) == 0;
    if (isBuiltIn || descriptor->getFieldIsArray(field) || descriptor->getFieldIsCompound(field)) continue;
    if (auto value = fieldValue(object, field)) {
      record.emplace_back(descriptor->getFieldName(field), std::move(*value));
    }
  }
  return record;
}

std::optional<Record> (*describeSpecially)(cObject&) = nullptr;

Record describe(cObject& object) {
  if (auto record = describeSpecially ? describeSpecially(object) : std::nullopt) return *record;
  Record record = fieldsOf(object);
  if (const auto* packet = dynamic_cast<cPacket*>(&object)) addField(record, "size", packet->getByteLength());
  return record;
}

void addField(Record& record, const std::string& name, Value value) {
  const auto isTaken = [&](const auto& field) { return field.first == name; };
  if (std::none_of(record.begin(), record.end(), isTaken)) record.emplace_back(name, std::move(value));
}

}  // namespace simgate
