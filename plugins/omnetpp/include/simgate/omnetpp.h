// Ports for a module of your own. Bind them in initialize(). Without simgate they stay silent.
#pragma once

#include <omnetpp.h>

#include <functional>

#include "simgate/value.h"

namespace simgate {

/// Calls `handler` for each value of the input, in an event of `module`, for as long as the module exists.
void bindInput(omnetpp::cModule* module, const std::string& port, std::function<void(const Value&)> handler);

/// Returns a function that emits a value on the output.
std::function<void(Value)> bindOutput(const std::string& port);

}  // namespace simgate
