#include "simgate/model.h"

#include <cmath>

namespace simgate {

double Context::number(const std::string& parameter, double fallback) const {
  try {
    const Value* value = parameters.find(parameter);
    return value ? value->asNumber() : fallback;
  } catch (const Error& error) {
    throw InputError(error.what(), {"parameters", parameter});
  }
}

double Context::toTick(double time) const {
  // A fused multiply-add would round differently from the host.
  const volatile double ticks = time * ticksPerUnit;
  return std::floor(ticks + 0.5);
}

void Model::processExternalEvent(const Value& /*value*/, double /*time*/, const std::string& port) {
  warn("its inputs on \"" + port + "\" are dropped, as it does not override processExternalEvent");
}

void Model::emit(const std::string& port, Value value) {
  if (!mayEmit) {
    throw Error("\"" + port + "\" was emitted outside processInternalEvent",
                "Keep the value, and return the present time from getNextInternalEventTime.");
  }
  const auto index = outputIndices.find(port);
  if (index == outputIndices.end()) {
    throw Error("there is no output \"" + port + "\"", "Add it to the description that init returns.");
  }
  emitted.emplace_back(index->second, std::move(value));
}

}  // namespace simgate
