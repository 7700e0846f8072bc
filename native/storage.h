#pragma once

#include <napi.h>

#include "model.h"

namespace simgate {

// Calls `visit` with a zero of the C type in which `model` passes values of a numeric, Boolean or Clock type.
template <typename Visit>
void withStorage(const Model& model, Type type, Visit&& visit) {
  switch (type == Type::Boolean ? model.booleanStorage() : type) {
    case Type::Float32:
      return visit(float{});
    case Type::Float64:
      return visit(double{});
    case Type::Int8:
      return visit(int8_t{});
    case Type::UInt8:
    case Type::Clock:
      return visit(uint8_t{});
    case Type::Int16:
      return visit(int16_t{});
    case Type::UInt16:
      return visit(uint16_t{});
    case Type::Int32:
      return visit(int32_t{});
    case Type::UInt32:
      return visit(uint32_t{});
    case Type::Int64:
      return visit(int64_t{});
    case Type::UInt64:
      return visit(uint64_t{});
    default:
      throw std::runtime_error("the type is not numeric");
  }
}

inline Type typeOf(Napi::Value code) {
  const uint32_t number = code.As<Napi::Number>().Uint32Value();
  if (number > static_cast<uint32_t>(Type::Clock)) throw Napi::RangeError::New(code.Env(), "no such type");
  return static_cast<Type>(number);
}

// A Float64Array, kept alive so that its memory can be used with no call to Node-API.
class Doubles {
 public:
  Doubles() = default;
  explicit Doubles(Napi::Value value) {
    if (value.IsUndefined()) return;
    if (!value.IsTypedArray() || value.As<Napi::TypedArray>().TypedArrayType() != napi_float64_array) {
      throw Napi::TypeError::New(value.Env(), "a Float64Array is needed");
    }
    auto array = value.As<Napi::Float64Array>();
    array_ = Napi::Persistent(array);
    data = array.Data();
    size = array.ElementLength();
  }

  double* data = nullptr;
  size_t size = 0;

 private:
  Napi::Reference<Napi::Float64Array> array_;
};

}  // namespace simgate
