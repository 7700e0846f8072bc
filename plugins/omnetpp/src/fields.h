// Between simgate's values and the fields of OMNeT++ objects.
#pragma once

#include <omnetpp.h>

#include <optional>

#include "simgate/value.h"

namespace simgate {

/// Takes a boolean, a number or text.
omnetpp::cValue toOmnetpp(const Value& value);
/// A number, unless that would lose digits.
Value fromInteger(std::int64_t integer);
double inSeconds(omnetpp::SimTime time);

void setField(omnetpp::cObject& object, const std::string& name, const omnetpp::cValue& value);
/// The object's name, and the booleans, numbers and text that the model's own classes declare in it.
Record fieldsOf(omnetpp::cObject& object);

/// The same with a packet's size in bytes, unless `describeSpecially` knows better.
Record describe(omnetpp::cObject& object);
/// Set by the library for a framework whose objects say little through their fields.
extern std::optional<Record> (*describeSpecially)(omnetpp::cObject& object);

/// A field that the record has already stays as it is.
void addField(Record& record, const std::string& name, Value value);

}  // namespace simgate
