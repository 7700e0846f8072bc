#include "simgate/session.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <iostream>

#include "channel.h"
#include "reads.h"
#include "wire.h"

namespace simgate {

/// Makes the calls of devs.proto on a Model.
class Dispatcher {
 public:
  explicit Dispatcher(Model& model) : model(model) {}

  bool isClosed() const { return closed; }

  void answer(const devs::Request& request, devs::Response& response) {
    try {
      for (const devs::Call& call : request.calls()) make(call, response);
    } catch (const std::exception& error) {
      toWire(error, *response.mutable_failure());
    } catch (...) {
      response.mutable_failure()->set_message("the model threw something that is no std::exception");
    }
    model.mayEmit = false;
    hasFailed |= response.has_failure();
    for (std::string& warning : reads->takeWarnings(closed && hasRun && !hasFailed)) model.warn(std::move(warning));
    for (const std::string& warning : model.warnings) response.add_warnings(warning);
    model.warnings.clear();
  }

 private:
  using Ports = google::protobuf::RepeatedField<std::uint32_t>;

  void make(const devs::Call& call, devs::Response& response) {
    if (!started && !call.has_init() && !call.has_close()) throw Error("the first call must be init");
    switch (call.call_case()) {
      case devs::Call::kInit:
        return init(call.init(), response);
      case devs::Call::kGetNextInternalEventTime:
        hasRun = true;
        return response.set_next_time(model.getNextInternalEventTime());
      case devs::Call::kProcessInternalEvent:
        return processInternal(call.process_internal_event().time());
      case devs::Call::kGetOutputEvent:
        return addOutputs(call.get_output_event().ports(), response);
      case devs::Call::kProcessExternalEvent:
        return processExternal(call.process_external_event());
      case devs::Call::kRunAhead:
        return runAhead(call.run_ahead(), response);
      case devs::Call::kClose:
        closed = true;
        return model.close();
      default:
        throw Error("the host made a call that this plugin does not know", "Build it with a newer kit.");
    }
  }

  void init(const devs::Init& call, devs::Response& response) {
    if (call.version() != devs::VERSION_CURRENT) {
      throw Error("the host speaks version " + std::to_string(call.version()) +
                  " of the protocol, and this plugin version " + std::to_string(devs::VERSION_CURRENT));
    }
    context = fromWire(call);
    reads = Reads::watch(context.parameters);
    description = model.init(context);
    for (std::uint32_t i = 0; i < description.outputs.size(); i++) {
      model.outputIndices[description.outputs[i].name] = i;
    }
    toWire(description, *response.mutable_description());
    now = context.start;
    started = true;
  }

  void processInternal(double time) {
    now = time;
    model.emitted.clear();
    model.mayEmit = true;
    model.processInternalEvent(time);
    model.mayEmit = false;
  }

  void processExternal(const devs::ProcessExternalEvent& call) {
    if (call.port() >= description.inputs.size()) throw Error("there is no input " + std::to_string(call.port()));
    now = call.time();
    model.processExternalEvent(fromWire(call.value()), now, description.inputs[call.port()].name);
  }

  void addOutputs(const Ports& ports, devs::Response& response) const {
    for (const auto& [port, value] : model.emitted) {
      if (std::find(ports.begin(), ports.end(), port) == ports.end()) continue;
      devs::Output& output = *response.add_outputs();
      output.set_port(port);
      toWire(value, *output.mutable_value());
    }
  }

  void runAhead(const devs::RunAhead& call, devs::Response& response) {
    devs::Progress& progress = *response.mutable_progress();
    const int earlierOutputs = response.outputs_size();
    while (progress.events() < call.max_events() && response.outputs_size() == earlierOutputs) {
      const double tick = context.toTick(model.getNextInternalEventTime());
      // A time in the past, or NaN, is left for the host to report.
      if (!(tick >= context.toTick(now) && tick < static_cast<double>(call.limit_tick()))) break;
      const bool sameTick = progress.last_tick() == static_cast<std::int64_t>(tick);
      progress.set_events(progress.events() + 1);
      progress.set_events_at_last_tick(sameTick ? progress.events_at_last_tick() + 1 : 1);
      progress.set_last_tick(static_cast<std::int64_t>(tick));
      processInternal(context.toTime(tick));
      addOutputs(call.ports(), response);
    }
  }

  Model& model;
  Context context;
  Description description;
  std::shared_ptr<Reads> reads = std::make_shared<Reads>();
  double now = 0;
  bool hasRun = false;
  bool hasFailed = false;
  bool started = false;
  bool closed = false;
};

struct Session::State {
  Channel channel;
  devs::Response response;
  bool owesAnswer = false;
};

bool Session::isHosted() { return std::getenv(socketVariable) != nullptr; }

Session::Session() : state(std::make_unique<State>()) {}

Session::~Session() {
  std::cout.flush();
  std::fflush(nullptr);
  if (state->owesAnswer) state->channel.send(state->response);
}

void Session::serve(Model& model) {
  Dispatcher dispatcher(model);
  devs::Request request;
  while (true) {
    if (!state->channel.receive(request)) {
      // The host is gone, but the model still releases what it holds.
      request.Clear();
      request.add_calls()->mutable_close();
    }
    state->response.Clear();
    dispatcher.answer(request, state->response);
    state->owesAnswer = dispatcher.isClosed();
    if (state->owesAnswer) return;
    state->channel.send(state->response);
  }
}

void Session::failClosing(const std::string& message) { state->response.mutable_failure()->set_message(message); }

int serve(Model& model) {
  try {
    Session().serve(model);
    return EXIT_SUCCESS;
  } catch (const Error& error) {
    std::cerr << error.what() << '\n';
    return EXIT_FAILURE;
  }
}

}  // namespace simgate
