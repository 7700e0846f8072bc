#include "plans.h"

#include <type_traits>

#include "block.h"

namespace simgate {
namespace {

Doubles controlOf(Napi::Object parts, size_t size) {
  Doubles control(parts.Get("control"));
  if (control.size != size) throw Napi::RangeError::New(parts.Env(), "the control array has the wrong length");
  return control;
}

References referencesOf(Napi::Value list) {
  const auto array = list.As<Napi::Uint32Array>();
  return {array.Data(), array.Data() + array.ElementLength()};
}

struct Read {
  explicit Read(Napi::Object parts) : block(parts) {}
  void operator()(Session&, Model& model) { block.read(model); }
  Block block;
};

struct Write {
  explicit Write(Napi::Object parts) : block(parts) {}
  void operator()(Session&, Model& model) { block.write(model); }
  Block block;
};

struct Step {
  enum { Time, Size, InputsChanged, MayRollBack, Flags, Reached, Threads, Length };

  explicit Step(Napi::Object parts)
      : control(controlOf(parts, Length)), inputs(parts.Get("inputs")), outputs(parts.Get("outputs")) {}

  void operator()(Session& session, Model& model) {
    double* const slots = control.data;
    session.caller.time = slots[Time];
    if (slots[InputsChanged] != 0) inputs.write(model);
    const int flags = model.doStep(slots[Time], slots[Size], slots[MayRollBack] != 0, slots[Reached]);
    slots[Flags] = flags;
    if (flags != Discard) outputs.read(model);
  }

  Doubles control;
  Block inputs, outputs;
};

// A step in two calls, between which another thread takes it. That thread touches no array of JavaScript's.
struct StepAside : Step {
  struct Outcome {
    int flags = 0;
    double reached = NAN;
    std::vector<double> outputs;
  };

  using Step::Step;

  void run(Session& session) {
    if (control.data[Threads] > 0) start(session);
    else finish(session);
  }

  void start(Session& session) {
    const double time = control.data[Time], size = control.data[Size];
    const bool mayRollBack = control.data[MayRollBack] != 0;
    session.caller.time = time;
    const auto write = [&](Model& model) {
      if (control.data[InputsChanged] != 0) inputs.write(model);
    };
    const auto step = [this, time, size, mayRollBack](Model& model) {
      outcome.flags = model.doStep(time, size, mayRollBack, outcome.reached);
      outcome.outputs.resize(outputs.size());
      if (outcome.flags != Discard) outputs.readInto(model, outcome.outputs.data());
    };
    session.startAside(write, step, static_cast<unsigned>(control.data[Threads]));
  }

  void finish(Session& session) {
    session.finishAside([&](Model&) {
      control.data[Flags] = outcome.flags;
      control.data[Reached] = outcome.reached;
      if (outcome.flags != Discard) outputs.assign(outcome.outputs);
    });
  }

  Outcome outcome;
};

struct Evaluate {
  enum { Time, Accepted, Length };

  explicit Evaluate(Napi::Object parts)
      : control(controlOf(parts, Length)),
        states(parts.Get("states")),
        derivatives(parts.Get("derivatives")),
        indicators(parts.Get("indicators")),
        inputs(parts.Get("inputs")),
        outputs(parts.Get("outputs")) {}

  void operator()(Session& session, Model& model) {
    session.caller.time = control.data[Time];
    try {
      model.setTime(control.data[Time]);
      inputs.write(model);
      if (states.size) model.setStates(states.data, states.size);
      if (derivatives.size) model.getDerivatives(derivatives.data, derivatives.size);
      if (indicators.size) model.getIndicators(indicators.data, indicators.size);
      outputs.read(model);
      control.data[Accepted] = 1;
    } catch (const CallFailed& failure) {
      if (failure.status != Status::Discard) throw;
      control.data[Accepted] = 0;
    }
  }

  Doubles control, states, derivatives, indicators;
  Block inputs, outputs;
};

struct CompleteStep {
  enum { MayRollBack, EnterEventMode, Terminates, Length };

  explicit CompleteStep(Napi::Object parts) : control(controlOf(parts, Length)) {}

  void operator()(Session&, Model& model) {
    const CompletedStep step = model.completedIntegratorStep(control.data[MayRollBack] != 0);
    control.data[EnterEventMode] = step.enterEventMode;
    control.data[Terminates] = step.terminate;
  }

  Doubles control;
};

struct Differentiate {
  explicit Differentiate(Napi::Object parts)
      : unknowns(referencesOf(parts.Get("unknowns"))),
        knowns(referencesOf(parts.Get("knowns"))),
        seed(parts.Get("seed")),
        result(parts.Get("result")) {}

  void operator()(Session&, Model& model) {
    model.directionalDerivative(unknowns, knowns, seed.data, seed.size, result.data, result.size);
  }

  References unknowns, knowns;
  Doubles seed, result;
};

template <void (Session::*action)(size_t)>
struct OnState {
  explicit OnState(Napi::Object parts) : slot(parts.Get("slot").As<Napi::Number>().Uint32Value()) {}
  void operator()(Session& session, Model&) { (session.*action)(slot); }
  size_t slot;
};

template <typename Plan>
struct Bound {
  std::shared_ptr<Session> session;
  Plan plan;

  // Another thread may still be at work on the plan.
  ~Bound() {
    if constexpr (std::is_same_v<Plan, StepAside>) session->waitAside();
  }

  static napi_value run(napi_env env, napi_callback_info info) {
    void* data = nullptr;
    napi_get_cb_info(env, info, nullptr, nullptr, nullptr, &data);
    Bound& bound = *static_cast<Bound*>(data);
    if constexpr (std::is_same_v<Plan, StepAside>) bound.plan.run(*bound.session);
    else bound.session->call([&](Model& model) { bound.plan(*bound.session, model); });
    return nullptr;
  }
};

template <typename Plan>
Napi::Value bind(const std::shared_ptr<Session>& session, Napi::Object parts) {
  const Napi::Env env = parts.Env();
  std::unique_ptr<Bound<Plan>> bound(new Bound<Plan>{session, Plan(parts)});
  napi_value function = nullptr;
  if (napi_create_function(env, nullptr, 0, Bound<Plan>::run, bound.get(), &function) != napi_ok) {
    throw Napi::Error::New(env);
  }
  Napi::Object(env, function).AddFinalizer([](Napi::Env, Bound<Plan>* unused) { delete unused; }, bound.release());
  return {env, function};
}

}  // namespace

Napi::Value prepare(const std::shared_ptr<Session>& session, const std::string& kind, Napi::Object parts) {
  if (kind == "read") return bind<Read>(session, parts);
  if (kind == "write") return bind<Write>(session, parts);
  if (kind == "step") return bind<Step>(session, parts);
  if (kind == "stepAside") return bind<StepAside>(session, parts);
  if (kind == "evaluate") return bind<Evaluate>(session, parts);
  if (kind == "completeStep") return bind<CompleteStep>(session, parts);
  if (kind == "differentiate") return bind<Differentiate>(session, parts);
  if (kind == "save") return bind<OnState<&Session::saveState>>(session, parts);
  if (kind == "restore") return bind<OnState<&Session::restoreState>>(session, parts);
  throw Napi::RangeError::New(parts.Env(), "no such call: " + kind);
}

}  // namespace simgate
