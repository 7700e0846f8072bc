#pragma once

#include <napi.h>

#include "session.h"

namespace simgate {

// The elements of one variable of any type, as JavaScript values. For use inside Session::call.
Napi::Array getValues(Napi::Env env, Model& model, Type type, Reference reference, size_t count);
void setValues(Session& session, Model& model, Type type, Reference reference, Napi::Array values);

}  // namespace simgate
