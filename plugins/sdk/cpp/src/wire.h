// Between the kit's types and the messages of devs.proto.
#pragma once

#include "devs.pb.h"
#include "simgate/model.h"

namespace simgate {

void toWire(const Value& value, devs::Value& message);
void toWire(const Description& description, devs::Description& message);
void toWire(const std::exception& error, devs::Failure& message);

Value fromWire(const devs::Value& message);
Context fromWire(const devs::Init& message);

}  // namespace simgate
