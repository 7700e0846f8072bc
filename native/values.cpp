#include "values.h"

#include <algorithm>
#include <type_traits>

#include "storage.h"

namespace simgate {
namespace {

bool isTruthValue(Type type) { return type == Type::Boolean || type == Type::Clock; }

template <typename T>
Napi::Value toJavaScript(Napi::Env env, Type type, T value) {
  if constexpr (std::is_integral_v<T> && sizeof(T) == 8) return Napi::BigInt::New(env, value);
  else if (isTruthValue(type)) return Napi::Boolean::New(env, value != 0);
  else return Napi::Number::New(env, value);
}

template <typename T>
T fromJavaScript(Type type, Napi::Value value) {
  [[maybe_unused]] bool isLossless = false;
  if constexpr (std::is_same_v<T, int64_t>) return value.As<Napi::BigInt>().Int64Value(&isLossless);
  else if constexpr (std::is_same_v<T, uint64_t>) return value.As<Napi::BigInt>().Uint64Value(&isLossless);
  else if (isTruthValue(type)) return value.As<Napi::Boolean>().Value();
  else return static_cast<T>(value.As<Napi::Number>().DoubleValue());
}

}  // namespace

Napi::Array getValues(Napi::Env env, Model& model, Type type, Reference reference, size_t count) {
  Napi::Array values = Napi::Array::New(env, count);
  if (type == Type::String) {
    std::vector<const char*> texts(count);
    model.get(type, {reference}, texts.data(), count);
    for (uint32_t i = 0; i < count; i++) values[i] = texts[i] ? texts[i] : "";
  } else if (type == Type::Binary) {
    std::vector<size_t> sizes(count);
    std::vector<const uint8_t*> bytes(count);
    model.getBinary(reference, sizes.data(), bytes.data(), count);
    for (uint32_t i = 0; i < count; i++) {
      auto copy = Napi::Uint8Array::New(env, bytes[i] ? sizes[i] : 0);
      std::copy_n(bytes[i], copy.ElementLength(), copy.Data());
      values[i] = copy;
    }
  } else {
    withStorage(model, type, [&](auto zero) {
      std::vector<decltype(zero)> stored(count);
      model.get(type, {reference}, stored.data(), count);
      for (uint32_t i = 0; i < count; i++) values[i] = toJavaScript(env, type, stored[i]);
    });
  }
  return values;
}

void setValues(Session& session, Model& model, Type type, Reference reference, Napi::Array values) {
  const uint32_t count = values.Length();
  if (type == Type::String) {
    std::vector<std::string> texts(count);
    std::vector<const char*> addresses(count);
    for (uint32_t i = 0; i < count; i++) {
      texts[i] = values.Get(i).As<Napi::String>();
      addresses[i] = texts[i].c_str();
    }
    session.stringsOf(reference).swap(texts);
    model.set(type, {reference}, addresses.data(), count);
  } else if (type == Type::Binary) {
    static const uint8_t empty = 0;
    std::vector<size_t> sizes(count);
    std::vector<const uint8_t*> bytes(count);
    for (uint32_t i = 0; i < count; i++) {
      const auto array = values.Get(i).As<Napi::Uint8Array>();
      sizes[i] = array.ElementLength();
      bytes[i] = sizes[i] ? array.Data() : &empty;
    }
    model.setBinary(reference, sizes.data(), bytes.data(), count);
  } else {
    withStorage(model, type, [&](auto zero) {
      std::vector<decltype(zero)> stored(count);
      for (uint32_t i = 0; i < count; i++) stored[i] = fromJavaScript<decltype(zero)>(type, values.Get(i));
      model.set(type, {reference}, stored.data(), count);
    });
  }
}

}  // namespace simgate
