#include "fields.h"

#include <cmath>
#include <optional>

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
    if (auto value = fromOmnetpp(descriptor->getFieldValue(toAnyPtr(&object), field, 0))) {
      record.emplace_back(descriptor->getFieldName(field), std::move(*value));
    }
  }
  return record;
}

}  // namespace simgate
