#include <cstdlib>

#include "fmi1and2.h"
#include "log.h"

namespace simgate {
namespace {

using Boolean = int;

enum Interface : int { ModelExchange, CoSimulation };

struct Callbacks {
  decltype(&logFormatted) logger = logFormatted;
  void* (*allocate)(size_t, size_t) = std::calloc;
  void (*release)(void*) = std::free;
  void (*stepFinished)(void*, Status) = nullptr;
  void* environment = nullptr;
};

struct EventInfo {
  Boolean needsAnotherUpdate, terminate, nominalsChanged, statesChanged, nextEventTimeDefined;
  double nextEventTime;
};

class Fmi2 final : public Fmi1And2 {
 public:
  Fmi2(const Exports& exports, const Settings& settings) : Fmi1And2(exports, settings, "fmi2") {}

  bool instantiate(Log& log) override {
    callbacks_.environment = &log;
    instance_ = instantiate_(settings_.name.c_str(), settings_.coSimulation ? CoSimulation : ModelExchange,
                             settings_.token.c_str(), settings_.resources.c_str(), &callbacks_, /*visible*/ false,
                             settings_.debugLogging);
    return instance_ != nullptr;
  }
  void freeInstance() override { free_(instance_); }

  void setUpExperiment(const Experiment& experiment) override {
    const auto& [start, stop, tolerance] = experiment;
    setupExperiment_(instance_, tolerance.has_value(), tolerance.value_or(0), start, stop.has_value(),
                     stop.value_or(0));
  }
  void enterInitialization() override { enterInitialization_(instance_); }
  void exitInitialization() override { exitInitialization_(instance_); }
  void terminate() override { terminate_(instance_); }
  void reset() override { reset_(instance_); }

  Type booleanStorage() const override { return Type::Int32; }

  void getState(void** state) override { getState_(instance_, state); }
  void setState(void* state) override { setState_(instance_, state); }
  void freeState(void** state) override { freeState_.answers(instance_, state); }
  void directionalDerivative(const References& unknowns, const References& knowns, const double* seed, size_t,
                             double* result, size_t) override {
    directionalDerivative_(instance_, unknowns.data(), unknowns.size(), knowns.data(), knowns.size(), seed, result);
  }

  void enterEventMode() override {
    if (!settings_.coSimulation) enterEventMode_(instance_);
  }
  DiscreteUpdate updateDiscreteStates() override {
    if (settings_.coSimulation) return {};
    EventInfo event{};
    newDiscreteStates_(instance_, &event);
    return {event.needsAnotherUpdate != 0, event.terminate != 0, event.nominalsChanged != 0, event.statesChanged != 0,
            event.nextEventTimeDefined ? event.nextEventTime : INFINITY};
  }

  int doStep(double time, double size, bool mayRollBack, double& reached) override {
    if (doStep_.attempt(instance_, time, size, !mayRollBack)) return 0;
    Boolean terminated = false;
    const bool terminates = getBooleanStatus_.answers(instance_, Terminated, &terminated) && terminated;
    reached = lastSuccessfulTime();
    return terminates ? Discard | Terminate : Discard;
  }

  void enterContinuousTimeMode() override { enterContinuousTimeMode_(instance_); }
  CompletedStep completedIntegratorStep(bool mayRollBack) override {
    Boolean needsEvent = false, terminates = false;
    completedIntegratorStep_(instance_, !mayRollBack, &needsEvent, &terminates);
    return {needsEvent != 0, terminates != 0};
  }
  void getNominals(double* nominals, size_t count) override { getNominals_(instance_, nominals, count); }

 private:
  // The FMU may keep this address.
  Callbacks callbacks_;

  const Symbol<void*, const char*, Interface, const char*, const char*, const Callbacks*, Boolean, Boolean>
      instantiate_{exports_, "fmi2Instantiate"};
  const Symbol<void, void*> free_{exports_, "fmi2FreeInstance"};
  const Function<Boolean, double, double, Boolean, double> setupExperiment_{exports_, "fmi2SetupExperiment"};
  const Function<> enterInitialization_{exports_, "fmi2EnterInitializationMode"};
  const Function<> exitInitialization_{exports_, "fmi2ExitInitializationMode"};
  const Function<> terminate_{exports_, "fmi2Terminate"};
  const Function<> reset_{exports_, "fmi2Reset"};
  const Function<void**> getState_{exports_, "fmi2GetFMUstate"};
  const Function<void*> setState_{exports_, "fmi2SetFMUstate"};
  const Function<void**> freeState_{exports_, "fmi2FreeFMUstate"};
  const Function<const Reference*, size_t, const Reference*, size_t, const double*, double*> directionalDerivative_{
      exports_, "fmi2GetDirectionalDerivative"};
  const Function<> enterEventMode_{exports_, "fmi2EnterEventMode"};
  const Function<EventInfo*> newDiscreteStates_{exports_, "fmi2NewDiscreteStates"};
  const Function<double, double, Boolean> doStep_{exports_, "fmi2DoStep"};
  const Function<StatusKind, Boolean*> getBooleanStatus_{exports_, "fmi2GetBooleanStatus"};
  const Function<> enterContinuousTimeMode_{exports_, "fmi2EnterContinuousTimeMode"};
  const Function<Boolean, Boolean*, Boolean*> completedIntegratorStep_{exports_, "fmi2CompletedIntegratorStep"};
  const Function<double*, size_t> getNominals_{exports_, "fmi2GetNominalsOfContinuousStates"};
};

}  // namespace

std::unique_ptr<Model> makeFmi2(const Exports& exports, const Settings& settings) {
  return std::make_unique<Fmi2>(exports, settings);
}

}  // namespace simgate
