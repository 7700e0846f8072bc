#include <cstdlib>

#include "fmi1and2.h"
#include "log.h"

namespace simgate {
namespace {

using Boolean = char;

// Passed by value, so each interface needs its exact structure.
struct ExchangeCallbacks {
  decltype(&logFormatted) logger = logFormatted;
  void* (*allocate)(size_t, size_t) = std::calloc;
  void (*release)(void*) = std::free;
};

struct SlaveCallbacks {
  ExchangeCallbacks common;
  void (*stepFinished)(void*, Status) = nullptr;
};

struct EventInfo {
  Boolean iterationConverged, stateReferencesChanged, stateValuesChanged, terminate, upcomingTimeEvent;
  double nextEventTime;
};

class Fmi1 final : public Fmi1And2 {
 public:
  Fmi1(const Exports& exports, const Settings& settings) : Fmi1And2(exports, settings, "fmi") {}

  bool instantiate(Log&) override {
    const char *name = settings_.name.c_str(), *guid = settings_.token.c_str();
    instance_ =
        settings_.coSimulation
            ? instantiateSlave_(name, guid, settings_.resources.c_str(), "application/x-fmu-sharedlibrary",
                                /*timeout*/ 0, /*visible*/ false, /*interactive*/ false, {}, settings_.debugLogging)
            : instantiateModel_(name, guid, {}, settings_.debugLogging);
    return instance_ != nullptr;
  }
  void freeInstance() override { free_(instance_); }

  void setUpExperiment(const Experiment& experiment) override {
    experiment_ = experiment;
    if (!settings_.coSimulation) setTime(experiment.start);
  }
  void exitInitialization() override {
    const auto& [start, stop, tolerance] = experiment_;
    if (settings_.coSimulation) return initializeSlave_(instance_, start, stop.has_value(), stop.value_or(0));
    initialize_(instance_, tolerance.has_value(), tolerance.value_or(0), &event_);
    isInitialEvent_ = true;
  }
  void terminate() override { terminate_(instance_); }
  void reset() override {
    if (!settings_.coSimulation) lacks("reset");
    resetSlave_(instance_);
  }

  void set(Type type, const References& references, const void* values, size_t count) override {
    isInitialEvent_ = false;
    Fmi1And2::set(type, references, values, count);
  }

  // fmiInitialize has done the first update, unless an input was set since.
  DiscreteUpdate updateDiscreteStates() override {
    if (settings_.coSimulation) return {};
    const bool isInitial = std::exchange(isInitialEvent_, false);
    if (!isInitial) eventUpdate_(instance_, /*intermediateResults*/ false, &event_);
    const bool referencesChanged = isInitial || event_.stateReferencesChanged;
    return {!isInitial && !event_.iterationConverged, event_.terminate != 0, referencesChanged,
            referencesChanged || event_.stateValuesChanged, event_.upcomingTimeEvent ? event_.nextEventTime : INFINITY};
  }

  int doStep(double time, double size, bool, double& reached) override {
    if (doStep_.attempt(instance_, time, size, /*newStep*/ true)) return 0;
    reached = lastSuccessfulTime();
    return Discard;
  }

  void enterContinuousTimeMode() override { isInitialEvent_ = false; }
  CompletedStep completedIntegratorStep(bool) override {
    Boolean callEventUpdate = false;
    completedIntegratorStep_(instance_, &callEventUpdate);
    return {callEventUpdate != 0, false};
  }
  void getNominals(double* nominals, size_t count) override { getNominals_(instance_, nominals, count); }

 private:
  Experiment experiment_;
  EventInfo event_{};
  bool isInitialEvent_ = false;

  const Symbol<void*, const char*, const char*, ExchangeCallbacks, Boolean> instantiateModel_{exports_,
                                                                                              "fmiInstantiateModel"};
  const Symbol<void*, const char*, const char*, const char*, const char*, double, Boolean, Boolean, SlaveCallbacks,
               Boolean>
      instantiateSlave_{exports_, "fmiInstantiateSlave"};
  const Symbol<void, void*> free_{exports_, settings_.coSimulation ? "fmiFreeSlaveInstance" : "fmiFreeModelInstance"};
  const Function<> terminate_{exports_, settings_.coSimulation ? "fmiTerminateSlave" : "fmiTerminate"};
  const Function<double, Boolean, double> initializeSlave_{exports_, "fmiInitializeSlave"};
  const Function<> resetSlave_{exports_, "fmiResetSlave"};
  const Function<double, double, Boolean> doStep_{exports_, "fmiDoStep"};
  const Function<Boolean, double, EventInfo*> initialize_{exports_, "fmiInitialize"};
  const Function<Boolean, EventInfo*> eventUpdate_{exports_, "fmiEventUpdate"};
  const Function<Boolean*> completedIntegratorStep_{exports_, "fmiCompletedIntegratorStep"};
  const Function<double*, size_t> getNominals_{exports_, "fmiGetNominalContinuousStates"};
};

}  // namespace

std::unique_ptr<Model> makeFmi1(const Exports& exports, const Settings& settings) {
  return std::make_unique<Fmi1>(exports, settings);
}

}  // namespace simgate
