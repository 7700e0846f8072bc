#include "function.h"
#include "log.h"

namespace simgate {
namespace {

using Logger = decltype(&logPlain);
using Getter = Function<const Reference*, size_t, void*, size_t>;
using Setter = Function<const Reference*, size_t, const void*, size_t>;

// Some FMUs call this without looking whether it was given.
void intermediateUpdate(void*, double, bool, bool, bool, bool, bool* earlyReturnRequested, double*) {
  if (earlyReturnRequested) *earlyReturnRequested = false;
}

// One function for each Type up to String.
template <typename Accessor>
std::vector<Accessor> accessors(const Exports& exports, const std::string& stem) {
  std::vector<Accessor> functions;
  for (const char* type : {"Float32", "Float64", "Int8", "UInt8", "Int16", "UInt16", "Int32", "UInt32", "Int64",
                           "UInt64", "Boolean", "String"}) {
    functions.emplace_back(exports, stem + type);
  }
  return functions;
}

class Fmi3 final : public Model {
 public:
  Fmi3(const Exports& exports, const Settings& settings) : exports_(exports), settings_(settings) {}

  bool instantiate(Log& log) override {
    const char *name = settings_.name.c_str(), *token = settings_.token.c_str();
    const char* resources = settings_.resources.c_str();
    const bool visible = false;
    instance_ =
        settings_.coSimulation
            ? instantiateCoSimulation_(name, token, resources, visible, settings_.debugLogging, settings_.eventMode,
                                       settings_.earlyReturn, nullptr, 0, &log, logPlain, intermediateUpdate)
            : instantiateModelExchange_(name, token, resources, visible, settings_.debugLogging, &log, logPlain);
    return instance_ != nullptr;
  }
  void freeInstance() override { free_(instance_); }
  bool exports(const std::string& function) override { return exports_.find(function) != nullptr; }

  void setUpExperiment(const Experiment& experiment) override { experiment_ = experiment; }
  void enterInitialization() override {
    const auto& [start, stop, tolerance] = experiment_;
    enterInitialization_(instance_, tolerance.has_value(), tolerance.value_or(0), start, stop.has_value(),
                         stop.value_or(0));
  }
  void exitInitialization() override { exitInitialization_(instance_); }
  void terminate() override { terminate_(instance_); }
  void reset() override { reset_(instance_); }
  void enterConfigurationMode() override { enterConfigurationMode_(instance_); }
  void exitConfigurationMode() override { exitConfigurationMode_(instance_); }

  void get(Type type, const References& references, void* values, size_t count) override {
    if (type == Type::Clock) return getClock_(instance_, references.data(), references.size(), values);
    getters_[static_cast<size_t>(type)](instance_, references.data(), references.size(), values, count);
  }
  void set(Type type, const References& references, const void* values, size_t count) override {
    if (type == Type::Clock) return setClock_(instance_, references.data(), references.size(), values);
    setters_[static_cast<size_t>(type)](instance_, references.data(), references.size(), values, count);
  }
  void getBinary(Reference reference, size_t* sizes, const uint8_t** values, size_t count) override {
    getBinary_(instance_, &reference, 1, sizes, values, count);
  }
  void setBinary(Reference reference, const size_t* sizes, const uint8_t* const* values, size_t count) override {
    setBinary_(instance_, &reference, 1, sizes, values, count);
  }

  Interval getInterval(Reference clock) override {
    Interval interval;
    getInterval_(instance_, &clock, 1, &interval.seconds, &interval.qualifier);
    return interval;
  }
  void setInterval(Reference clock, double seconds) override { setInterval_(instance_, &clock, 1, &seconds); }
  double getShift(Reference clock) override {
    double shift = 0;
    getShift_(instance_, &clock, 1, &shift);
    return shift;
  }

  void getState(void** state) override { getState_(instance_, state); }
  void setState(void* state) override { setState_(instance_, state); }
  void freeState(void** state) override { freeState_.answers(instance_, state); }
  void directionalDerivative(const References& unknowns, const References& knowns, const double* seed, size_t seedCount,
                             double* result, size_t resultCount) override {
    directionalDerivative_(instance_, unknowns.data(), unknowns.size(), knowns.data(), knowns.size(), seed, seedCount,
                           result, resultCount);
  }

  void enterEventMode() override {
    if (hasEventMode()) enterEventMode_(instance_);
  }
  void evaluateDiscreteStates() override {
    if (hasEventMode()) evaluateDiscreteStates_(instance_);
  }
  DiscreteUpdate updateDiscreteStates() override {
    DiscreteUpdate update;
    if (!hasEventMode()) return update;
    bool nextEventTimeDefined = false;
    updateDiscreteStates_(instance_, &update.needsAnotherUpdate, &update.terminate, &update.nominalsChanged,
                          &update.statesChanged, &nextEventTimeDefined, &update.nextEventTime);
    if (!nextEventTimeDefined) update.nextEventTime = INFINITY;
    return update;
  }

  void enterStepMode() override {
    if (hasEventMode()) enterStepMode_(instance_);
  }
  int doStep(double time, double size, bool mayRollBack, double& reached) override {
    bool needsEvent = false, terminates = false, returnedEarly = false;
    reached = NAN;
    const bool completed =
        doStep_.attempt(instance_, time, size, !mayRollBack, &needsEvent, &terminates, &returnedEarly, &reached);
    if (!completed) return terminates ? Discard | Terminate : Discard;
    // Without event mode the FMU handles its events itself, whatever it reports.
    return (terminates ? Terminate : 0) | (returnedEarly ? EarlyReturn : 0) |
           (needsEvent && settings_.eventMode ? Event : 0);
  }
  double getOutputDerivative(Reference reference, int order) override {
    double value = 0;
    getOutputDerivatives_(instance_, &reference, 1, &order, &value, 1);
    return value;
  }

  void enterContinuousTimeMode() override { enterContinuousTimeMode_(instance_); }
  CompletedStep completedIntegratorStep(bool mayRollBack) override {
    CompletedStep step;
    completedIntegratorStep_(instance_, !mayRollBack, &step.enterEventMode, &step.terminate);
    return step;
  }
  void setTime(double time) override { setTime_(instance_, time); }
  void setStates(const double* states, size_t count) override { setStates_(instance_, states, count); }
  void getStates(double* states, size_t count) override { getStates_(instance_, states, count); }
  void getDerivatives(double* derivatives, size_t count) override { getDerivatives_(instance_, derivatives, count); }
  void getIndicators(double* indicators, size_t count) override { getIndicators_(instance_, indicators, count); }
  void getNominals(double* nominals, size_t count) override { getNominals_(instance_, nominals, count); }

 private:
  bool hasEventMode() const { return !settings_.coSimulation || settings_.eventMode; }

  const Exports exports_;
  const Settings& settings_;
  void* instance_ = nullptr;
  Experiment experiment_;

  const Symbol<void*, const char*, const char*, const char*, bool, bool, void*, Logger> instantiateModelExchange_{
      exports_, "fmi3InstantiateModelExchange"};
  const Symbol<void*, const char*, const char*, const char*, bool, bool, bool, bool, const Reference*, size_t, void*,
               Logger, decltype(&intermediateUpdate)>
      instantiateCoSimulation_{exports_, "fmi3InstantiateCoSimulation"};
  const Symbol<void, void*> free_{exports_, "fmi3FreeInstance"};
  const Function<bool, double, double, bool, double> enterInitialization_{exports_, "fmi3EnterInitializationMode"};
  const Function<> exitInitialization_{exports_, "fmi3ExitInitializationMode"};
  const Function<> terminate_{exports_, "fmi3Terminate"};
  const Function<> reset_{exports_, "fmi3Reset"};
  const Function<> enterConfigurationMode_{exports_, "fmi3EnterConfigurationMode"};
  const Function<> exitConfigurationMode_{exports_, "fmi3ExitConfigurationMode"};

  const std::vector<Getter> getters_ = accessors<Getter>(exports_, "fmi3Get");
  const std::vector<Setter> setters_ = accessors<Setter>(exports_, "fmi3Set");
  const Function<const Reference*, size_t, size_t*, const uint8_t**, size_t> getBinary_{exports_, "fmi3GetBinary"};
  const Function<const Reference*, size_t, const size_t*, const uint8_t* const*, size_t> setBinary_{exports_,
                                                                                                    "fmi3SetBinary"};
  const Function<const Reference*, size_t, void*> getClock_{exports_, "fmi3GetClock"};
  const Function<const Reference*, size_t, const void*> setClock_{exports_, "fmi3SetClock"};
  const Function<const Reference*, size_t, double*, int*> getInterval_{exports_, "fmi3GetIntervalDecimal"};
  const Function<const Reference*, size_t, const double*> setInterval_{exports_, "fmi3SetIntervalDecimal"};
  const Function<const Reference*, size_t, double*> getShift_{exports_, "fmi3GetShiftDecimal"};

  const Function<void**> getState_{exports_, "fmi3GetFMUState"};
  const Function<void*> setState_{exports_, "fmi3SetFMUState"};
  const Function<void**> freeState_{exports_, "fmi3FreeFMUState"};
  const Function<const Reference*, size_t, const Reference*, size_t, const double*, size_t, double*, size_t>
      directionalDerivative_{exports_, "fmi3GetDirectionalDerivative"};

  const Function<> enterEventMode_{exports_, "fmi3EnterEventMode"};
  const Function<> evaluateDiscreteStates_{exports_, "fmi3EvaluateDiscreteStates"};
  const Function<bool*, bool*, bool*, bool*, bool*, double*> updateDiscreteStates_{exports_,
                                                                                   "fmi3UpdateDiscreteStates"};
  const Function<> enterStepMode_{exports_, "fmi3EnterStepMode"};
  const Function<double, double, bool, bool*, bool*, bool*, double*> doStep_{exports_, "fmi3DoStep"};
  const Function<const Reference*, size_t, const int*, double*, size_t> getOutputDerivatives_{
      exports_, "fmi3GetOutputDerivatives"};

  const Function<> enterContinuousTimeMode_{exports_, "fmi3EnterContinuousTimeMode"};
  const Function<bool, bool*, bool*> completedIntegratorStep_{exports_, "fmi3CompletedIntegratorStep"};
  const Function<double> setTime_{exports_, "fmi3SetTime"};
  const Function<const double*, size_t> setStates_{exports_, "fmi3SetContinuousStates"};
  const Function<double*, size_t> getStates_{exports_, "fmi3GetContinuousStates"};
  const Function<double*, size_t> getDerivatives_{exports_, "fmi3GetContinuousStateDerivatives"};
  const Function<double*, size_t> getIndicators_{exports_, "fmi3GetEventIndicators"};
  const Function<double*, size_t> getNominals_{exports_, "fmi3GetNominalsOfContinuousStates"};
};

}  // namespace

std::unique_ptr<Model> makeFmi3(const Exports& exports, const Settings& settings) {
  return std::make_unique<Fmi3>(exports, settings);
}

}  // namespace simgate
