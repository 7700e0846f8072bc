#include "block.h"

#include <algorithm>
#include <limits>
#include <type_traits>

namespace simgate {
namespace {

// A plain cast of a double that an integer cannot hold is undefined.
template <typename T>
T saturated(double value) {
  if constexpr (std::is_integral_v<T>) {
    using Limits = std::numeric_limits<T>;
    if (std::isnan(value)) return 0;
    if (value <= static_cast<double>(Limits::min())) return Limits::min();
    if (value >= static_cast<double>(Limits::max())) return Limits::max();
  }
  return static_cast<T>(value);
}

double withSign(double value, Type type, bool isNegated) {
  if (type == Type::Boolean) return (value != 0) != isNegated;
  return isNegated ? 0 - value : value;
}

}  // namespace

Block::Block(Napi::Value layout) {
  if (layout.IsUndefined()) return;
  values_ = Doubles(layout.As<Napi::Object>().Get("values"));
  const auto variables = layout.As<Napi::Object>().Get("variables").As<Napi::Array>();
  size_t position = 0;
  for (uint32_t i = 0; i < variables.Length(); i++) {
    const auto variable = variables.Get(i).As<Napi::Object>();
    const Type type = typeOf(variable.Get("type"));
    const size_t count = variable.Get("count").As<Napi::Number>().Uint32Value();
    const bool isNegated = variable.Get("negated").ToBoolean();
    if (type > Type::Boolean || position + count > values_.size) {
      throw Napi::RangeError::New(layout.Env(), "a variable does not fit its block");
    }
    if (count == 0) continue;
    auto group = std::find_if(groups_.begin(), groups_.end(), [&](const Group& known) { return known.type == type; });
    if (group == groups_.end()) {
      group = groups_.insert(group, Group{});
      group->type = type;
      group->isDirect = type == Type::Float64;
      group->first = position;
    }
    group->isDirect = group->isDirect && !isNegated && position == group->first + group->count;
    group->references.push_back(variable.Get("reference").As<Napi::Number>().Uint32Value());
    group->count += count;
    for (size_t k = 0; k < count; k++) group->elements.push_back({position++, isNegated});
  }
  for (Group& group : groups_) group.buffer.resize(group.isDirect ? 0 : group.count * sizeof(double));
}

void Block::convertFrom(Model& model, Group& group, double* values) {
  model.get(group.type, group.references, group.buffer.data(), group.count);
  withStorage(model, group.type, [&](auto zero) {
    const auto* stored = reinterpret_cast<const decltype(zero)*>(group.buffer.data());
    for (const auto& [position, isNegated] : group.elements) {
      values[position] = withSign(static_cast<double>(*stored++), group.type, isNegated);
    }
  });
}

void Block::convertTo(Model& model, Group& group) {
  withStorage(model, group.type, [&](auto zero) {
    auto* stored = reinterpret_cast<decltype(zero)*>(group.buffer.data());
    for (const auto& [position, isNegated] : group.elements) {
      *stored++ = saturated<decltype(zero)>(withSign(values_.data[position], group.type, isNegated));
    }
  });
  model.set(group.type, group.references, group.buffer.data(), group.count);
}

}  // namespace simgate
