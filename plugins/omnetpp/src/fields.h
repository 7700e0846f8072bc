// Between simgate's values and the fields of OMNeT++ objects.
#pragma once

#include <omnetpp.h>

#include "simgate/value.h"

namespace simgate {

/// Takes a boolean, a number or text.
omnetpp::cValue toOmnetpp(const Value& value);
/// A number, unless that would lose digits.
Value fromInteger(std::int64_t integer);

void setField(omnetpp::cObject& object, const std::string& name, const omnetpp::cValue& value);
/// The object's name, and the booleans, numbers and text that the model's own classes declare in it.
Record fieldsOf(omnetpp::cObject& object);

}  // namespace simgate
