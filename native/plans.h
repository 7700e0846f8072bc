// Calls that are made millions of times. Each is prepared once and becomes a JavaScript function with no arguments:
// reading even one through Node-API would cost as much as a small FMU's step. Numbers pass in Float64Arrays, which
// src/fmi/instance/native.ts describes.
#pragma once

#include <napi.h>

#include <memory>

#include "session.h"

namespace simgate {

// `kind` names the call, and `parts` holds its arrays and blocks.
Napi::Value prepare(const std::shared_ptr<Session>& session, const std::string& kind, Napi::Object parts);

}  // namespace simgate
