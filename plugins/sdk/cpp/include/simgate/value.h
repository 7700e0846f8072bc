#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

namespace simgate {

class Reads;
class Value;
using Bytes = std::vector<std::uint8_t>;
using List = std::vector<Value>;
/// Fields keep their order.
using Record = std::vector<std::pair<std::string, Value>>;

/// What travels on a link. Every C++ arithmetic type but bool makes a number; see integer() for exact 64 bits.
class Value {
 public:
  using Variant = std::variant<bool, double, std::int64_t, std::string, Bytes, List, Record>;

  Value(bool boolean) : content(boolean) {}
  template <class Number, class = std::enable_if_t<std::is_arithmetic_v<Number>>>
  Value(Number number) : content(static_cast<double>(number)) {}
  Value(const char* text) : content(std::string(text)) {}
  Value(std::string text) : content(std::move(text)) {}
  Value(Bytes bytes) : content(std::move(bytes)) {}
  Value(List list) : content(std::move(list)) {}
  Value(Record record) : content(std::move(record)) {}
  /// Any other pointer would silently become a boolean.
  Value(const void*) = delete;
  static Value integer(std::int64_t integer);

  /// For instance is<double>() or is<Record>().
  template <class Kind>
  bool is() const {
    return std::holds_alternative<Kind>(content);
  }
  const Variant& variant() const;

  // Each of these throws an Error that names both kinds if the value is of another kind.
  bool asBoolean() const;
  /// Also takes an integer.
  double asNumber() const;
  /// Also takes a whole number.
  std::int64_t asInteger() const;
  const std::string& asText() const;
  const Bytes& asBytes() const;
  const List& asList() const;
  const Record& asRecord() const;

  /// A record's field, or null if it has none of that name.
  const Value* find(const std::string& field) const;
  /// A record's field. Throws an Error if it has none of that name.
  const Value& operator[](const std::string& field) const;

 private:
  friend class Reads;

  template <class Kind>
  const Kind& as(const char* expected) const;

  Variant content;
  /// Only a model's parameters have it.
  std::shared_ptr<Reads> reads;
};

}  // namespace simgate
