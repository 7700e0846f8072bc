#include "wire.h"

namespace simgate {
namespace {

struct ValueWriter {
  devs::Value& message;

  void operator()(bool boolean) const { message.set_boolean(boolean); }
  void operator()(double number) const { message.set_number(number); }
  void operator()(std::int64_t integer) const { message.set_integer(integer); }
  void operator()(const std::string& text) const { message.set_text(text); }
  void operator()(const Bytes& bytes) const { message.set_bytes(std::string(bytes.begin(), bytes.end())); }
  void operator()(const List& list) const {
    devs::List& items = *message.mutable_list();
    for (const Value& item : list) toWire(item, *items.add_items());
  }
  void operator()(const Record& record) const {
    devs::Record& fields = *message.mutable_record();
    for (const auto& [name, value] : record) {
      devs::Field& field = *fields.add_fields();
      field.set_name(name);
      toWire(value, *field.mutable_value());
    }
  }
};

void writePort(const Port& port, devs::Port& message) {
  message.set_name(port.name);
  message.set_type(port.type);
  message.set_unit(port.unit);
  message.set_continuous(port.continuous);
  message.set_sampled(port.sampled);
  message.set_relative(port.relative);
}

List readList(const devs::List& message) {
  List list;
  for (const devs::Value& item : message.items()) list.push_back(fromWire(item));
  return list;
}

Record readRecord(const devs::Record& message) {
  Record record;
  for (const devs::Field& field : message.fields()) record.emplace_back(field.name(), fromWire(field.value()));
  return record;
}

}  // namespace

void toWire(const Value& value, devs::Value& message) { std::visit(ValueWriter{message}, value.variant()); }

void toWire(const Description& description, devs::Description& message) {
  message.set_version(devs::VERSION_CURRENT);
  for (const Port& port : description.inputs) writePort(port, *message.add_inputs());
  for (const Port& port : description.outputs) writePort(port, *message.add_outputs());
  message.set_lookahead(description.lookahead);
  message.set_confluent(description.confluent);
  message.set_wait_for_inputs(description.waitForInputs);
  message.set_can_run_ahead(true);
}

void toWire(const std::exception& error, devs::Failure& message) {
  message.set_message(error.what());
  if (const auto* ours = dynamic_cast<const Error*>(&error)) message.set_hint(ours->hint);
  if (const auto* badInput = dynamic_cast<const InputError*>(&error)) {
    message.set_bad_input(true);
    for (const std::string& part : badInput->key) message.add_key(part);
  }
}

Value fromWire(const devs::Value& message) {
  switch (message.kind_case()) {
    case devs::Value::kBoolean:
      return message.boolean();
    case devs::Value::kNumber:
      return message.number();
    case devs::Value::kInteger:
      return Value::integer(message.integer());
    case devs::Value::kText:
      return message.text();
    case devs::Value::kBytes:
      return Bytes(message.bytes().begin(), message.bytes().end());
    case devs::Value::kList:
      return readList(message.list());
    case devs::Value::kRecord:
      return readRecord(message.record());
    default:
      throw Error("a value is of no known kind");
  }
}

Context fromWire(const devs::Init& message) {
  Context context;
  context.name = message.name();
  context.parameters = readRecord(message.parameters());
  context.start = message.start();
  context.stop = message.stop();
  context.seed = message.seed();
  context.ticksPerUnit = message.ticks_per_unit();
  context.timeUnit = message.time_unit();
  context.linkedInputs.assign(message.linked_inputs().begin(), message.linked_inputs().end());
  context.observedOutputs.assign(message.observed_outputs().begin(), message.observed_outputs().end());
  context.observesAll = message.observes_all();
  return context;
}

}  // namespace simgate
