#include "simgate/value.h"

#include <algorithm>
#include <cmath>

#include "reads.h"
#include "simgate/error.h"

namespace simgate {

template <class Kind>
const Kind& Value::as(const char* expected) const {
  static const char* const kinds[] = {"a boolean", "a number", "an integer", "text", "bytes", "a list", "a record"};
  if (!is<Kind>()) throw Error(std::string("expected ") + expected + ", not " + kinds[content.index()]);
  return std::get<Kind>(content);
}

Value Value::integer(std::int64_t integer) {
  Value value(false);
  value.content = integer;
  return value;
}

bool Value::asBoolean() const { return as<bool>("a boolean"); }
const std::string& Value::asText() const { return as<std::string>("text"); }
const Bytes& Value::asBytes() const { return as<Bytes>("bytes"); }
const List& Value::asList() const { return as<List>("a list"); }

const Record& Value::asRecord() const {
  if (reads) reads->noteAll();
  return as<Record>("a record");
}

const Value::Variant& Value::variant() const {
  if (reads) reads->noteAll();
  return content;
}

double Value::asNumber() const {
  return is<std::int64_t>() ? static_cast<double>(std::get<std::int64_t>(content)) : as<double>("a number");
}

std::int64_t Value::asInteger() const {
  if (!is<double>()) return as<std::int64_t>("a whole number");
  const double number = asNumber();
  if (number != std::trunc(number) || number < INT64_MIN || number >= -static_cast<double>(INT64_MIN)) {
    throw Error("expected a whole number of 64 bits, not " + std::to_string(number));
  }
  return static_cast<std::int64_t>(number);
}

const Value* Value::find(const std::string& field) const {
  const Record& record = as<Record>("a record");
  const auto found = std::find_if(record.begin(), record.end(), [&](const auto& f) { return f.first == field; });
  if (reads) reads->note(field, found != record.end());
  return found == record.end() ? nullptr : &found->second;
}

const Value& Value::operator[](const std::string& field) const {
  if (const Value* value = find(field)) return *value;
  throw Error("the record has no field \"" + field + "\"");
}

}  // namespace simgate
