// What JavaScript sees of the addon. src/fmi/instance/native.ts has the types.
#include <napi.h>

#include <atomic>

#include "plans.h"
#include "storage.h"
#include "values.h"

namespace simgate {
namespace {

using Arguments = const Napi::CallbackInfo&;

double numberOf(Napi::Value value) { return value.As<Napi::Number>().DoubleValue(); }
uint32_t unsignedOf(Napi::Value value) { return value.As<Napi::Number>().Uint32Value(); }
std::string textOf(Napi::Value value) { return value.As<Napi::String>(); }

std::optional<double> optionalNumberOf(Napi::Value value) {
  return value.IsUndefined() ? std::nullopt : std::optional(numberOf(value));
}

std::vector<std::string> textsOf(Napi::Value value) {
  const auto list = value.As<Napi::Array>();
  std::vector<std::string> texts(list.Length());
  for (uint32_t i = 0; i < texts.size(); i++) texts[i] = textOf(list.Get(i));
  return texts;
}

Settings settingsOf(Napi::Object options) {
  Settings settings;
  settings.version = static_cast<int>(unsignedOf(options.Get("version")));
  settings.coSimulation = options.Get("coSimulation").ToBoolean();
  settings.name = textOf(options.Get("name"));
  settings.token = textOf(options.Get("token"));
  settings.resources = textOf(options.Get("resources"));
  settings.debugLogging = options.Get("debugLogging").ToBoolean();
  settings.eventMode = options.Get("eventMode").ToBoolean();
  settings.earlyReturn = options.Get("earlyReturn").ToBoolean();
  return settings;
}

LibraryFiles filesOf(Napi::Object library) {
  return {textOf(library.Get("path")), textsOf(library.Get("helpers")), textsOf(library.Get("systemLibraries")),
          library.Get("deepBind").ToBoolean()};
}

HolderCommand holderOf(Napi::Value value) {
  if (value.IsUndefined()) return {};
  const auto holder = value.As<Napi::Object>();
  return {textsOf(holder.Get("words")), textsOf(holder.Get("environment"))};
}

class Instance : public Napi::ObjectWrap<Instance> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(
        env, "Instance",
        {
            InstanceMethod<&Instance::close>("close"),
            InstanceMethod<&Instance::exports>("exports"),
            InstanceMethod<&Instance::prepareCall>("prepare"),
            InstanceMethod<&Instance::setUpExperiment>("setUpExperiment"),
            InstanceMethod<&Instance::onModel<&Model::enterInitialization>>("enterInitialization"),
            InstanceMethod<&Instance::onSession<&Session::exitInitialization>>("exitInitialization"),
            InstanceMethod<&Instance::onSession<&Session::reset>>("reset"),
            InstanceMethod<&Instance::onModel<&Model::enterConfigurationMode>>("enterConfigurationMode"),
            InstanceMethod<&Instance::onModel<&Model::exitConfigurationMode>>("exitConfigurationMode"),
            InstanceMethod<&Instance::onModel<&Model::enterEventMode>>("enterEventMode"),
            InstanceMethod<&Instance::onModel<&Model::enterStepMode>>("enterStepMode"),
            InstanceMethod<&Instance::onModel<&Model::enterContinuousTimeMode>>("enterContinuousTimeMode"),
            InstanceMethod<&Instance::onModel<&Model::evaluateDiscreteStates>>("evaluateDiscreteStates"),
            InstanceMethod<&Instance::updateDiscreteStates>("updateDiscreteStates"),
            InstanceMethod<&Instance::get>("get"),
            InstanceMethod<&Instance::set>("set"),
            InstanceMethod<&Instance::getInterval>("getInterval"),
            InstanceMethod<&Instance::setInterval>("setInterval"),
            InstanceMethod<&Instance::getShift>("getShift"),
            InstanceMethod<&Instance::addState>("addState"),
            InstanceMethod<&Instance::setInputDerivative>("setInputDerivative"),
            InstanceMethod<&Instance::getOutputDerivative>("getOutputDerivative"),
            InstanceMethod<&Instance::fill<&Model::getStates>>("getStates"),
            InstanceMethod<&Instance::fill<&Model::getNominals>>("getNominals"),
        });
  }

  explicit Instance(Arguments info) : ObjectWrap(info) {
    const auto options = info[0].As<Napi::Object>();
    session_ = std::make_shared<Session>(settingsOf(options), filesOf(options.Get("library").As<Napi::Object>()),
                                         textOf(options.Get("prefix")), holderOf(options.Get("holder")),
                                         options.Get("report").As<Napi::Function>());
    session_->caller.subject = textOf(options.Get("crashSubject"));
    session_->caller.advice = textOf(options.Get("crashAdvice"));
    if (!session_->open()) throw info.Env().GetAndClearPendingException();
  }

 private:
  template <typename Work>
  Napi::Value answer(Arguments info, Work&& work) {
    Napi::Value result;
    session_->call([&](Model& model) { result = Napi::Value::From(info.Env(), work(model)); });
    return result;
  }

  template <void (Model::*method)()>
  void onModel(Arguments) {
    session_->call([](Model& model) { (model.*method)(); });
  }

  template <void (Session::*method)()>
  void onSession(Arguments) {
    session_->call([&](Model&) { (*session_.*method)(); });
  }

  template <void (Model::*method)(double*, size_t)>
  void fill(Arguments info) {
    const Doubles array(info[0]);
    if (array.size) session_->call([&](Model& model) { (model.*method)(array.data, array.size); });
  }

  void close(Arguments) { session_->close(); }

  Napi::Value exports(Arguments info) {
    return answer(info, [&](Model& model) { return model.exports(textOf(info[0])); });
  }

  Napi::Value prepareCall(Arguments info) { return prepare(session_, textOf(info[0]), info[1].As<Napi::Object>()); }

  void setUpExperiment(Arguments info) {
    const Experiment experiment{numberOf(info[0]), optionalNumberOf(info[1]), optionalNumberOf(info[2])};
    session_->caller.time = experiment.start;
    session_->call([&](Model& model) { model.setUpExperiment(experiment); });
  }

  Napi::Value updateDiscreteStates(Arguments info) {
    return answer(info, [&](Model& model) {
      const DiscreteUpdate update = model.updateDiscreteStates();
      Napi::Object result = Napi::Object::New(info.Env());
      result["needsAnotherUpdate"] = update.needsAnotherUpdate;
      result["terminate"] = update.terminate;
      result["nominalsChanged"] = update.nominalsChanged;
      result["statesChanged"] = update.statesChanged;
      result["nextEventTime"] = update.nextEventTime;
      return result;
    });
  }

  Napi::Value get(Arguments info) {
    return answer(info, [&](Model& model) {
      return getValues(info.Env(), model, typeOf(info[0]), unsignedOf(info[1]), unsignedOf(info[2]));
    });
  }

  void set(Arguments info) {
    session_->call([&](Model& model) {
      setValues(*session_, model, typeOf(info[0]), unsignedOf(info[1]), info[2].As<Napi::Array>());
    });
  }

  Napi::Value getInterval(Arguments info) {
    return answer(info, [&](Model& model) {
      const Interval interval = model.getInterval(unsignedOf(info[0]));
      Napi::Object result = Napi::Object::New(info.Env());
      result["qualifier"] = interval.qualifier;
      result["interval"] = interval.seconds;
      return result;
    });
  }

  void setInterval(Arguments info) {
    session_->call([&](Model& model) { model.setInterval(unsignedOf(info[0]), numberOf(info[1])); });
  }

  Napi::Value getShift(Arguments info) {
    return answer(info, [&](Model& model) { return model.getShift(unsignedOf(info[0])); });
  }

  Napi::Value addState(Arguments info) {
    return answer(info, [&](Model&) { return session_->addState(); });
  }

  void setInputDerivative(Arguments info) {
    session_->call([&](Model& model) {
      model.setInputDerivative(unsignedOf(info[0]), static_cast<int>(unsignedOf(info[1])), numberOf(info[2]));
    });
  }

  Napi::Value getOutputDerivative(Arguments info) {
    return answer(info, [&](Model& model) {
      return model.getOutputDerivative(unsignedOf(info[0]), static_cast<int>(unsignedOf(info[1])));
    });
  }

  std::shared_ptr<Session> session_;
};

// Shared by all threads, as the names of loaded libraries are.
std::atomic<uint32_t> serialNumber = 0;

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  exports["Instance"] = Instance::define(env);
  exports["nextSerialNumber"] =
      Napi::Function::New(env, [](Arguments info) { return Napi::Number::New(info.Env(), serialNumber++); });
  exports["reserveStandardOutput"] =
      Napi::Function::New(env, [](Arguments info) { return Napi::Number::New(info.Env(), reserveStandardOutput()); });
  return exports;
}

}  // namespace
}  // namespace simgate

using simgate::initialize;
NODE_API_MODULE(simgate, initialize)
