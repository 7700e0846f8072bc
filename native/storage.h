#pragma once

#include <napi.h>

#include "model.h"

namespace simgate {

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
