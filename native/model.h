// One C++ interface over the C functions of FMI 1, 2 and 3. Its front ends are fmi1.cpp, fmi2.cpp and fmi3.cpp,
// and held-model.cpp for an FMU in another process.
#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "platform.h"

namespace simgate {

class Log;

// The numbers are those of the standard, in every version.
enum class Status : int { Ok, Warning, Discard, Error, Fatal, Pending };

// In the order of NATIVE_TYPES in src/fmi/instance/native.ts.
enum class Type {
  Float32,
  Float64,
  Int8,
  UInt8,
  Int16,
  UInt16,
  Int32,
  UInt32,
  Int64,
  UInt64,
  Boolean,
  String,
  Binary,
  Clock
};

// As StepFlag in src/fmi/instance/instance.ts.
enum StepFlag { Discard = 1, Terminate = 2, EarlyReturn = 4, Event = 8 };

using Reference = uint32_t;
using References = std::vector<Reference>;

// Outlives the model, because some FMUs keep the addresses of these strings.
struct Settings {
  int version = 0;
  bool coSimulation = false;
  std::string name, token, resources;
  bool debugLogging = false, eventMode = false, earlyReturn = false;
};

struct Experiment {
  double start = 0;
  std::optional<double> stop, tolerance;
};

struct DiscreteUpdate {
  bool needsAnotherUpdate = false, terminate = false, nominalsChanged = false, statesChanged = false;
  double nextEventTime = INFINITY;
};

struct CompletedStep {
  bool enterEventMode = false, terminate = false;
};

struct Interval {
  int qualifier = 0;
  double seconds = 0;
};

inline std::string nameOf(Status status) {
  switch (status) {
    case Status::Discard:
      return "Discard";
    case Status::Error:
      return "Error";
    case Status::Fatal:
      return "Fatal";
    case Status::Pending:
      return "Pending";
    default:
      return "the unknown status " + std::to_string(static_cast<int>(status));
  }
}

struct CallFailed : std::runtime_error {
  CallFailed(const std::string& name, Status result)
      : std::runtime_error(name + " returned " + nameOf(result)), function(name), status(result) {}
  std::string function;
  Status status;
};

constexpr char REFUSED_INSTANTIATION[] = "the FMU refused to be instantiated";

// Every method throws CallFailed for a status worse than Warning. A mode that a version lacks is entered by doing
// nothing, and any other call that it lacks throws.
class Model {
 public:
  virtual ~Model() = default;

  // False if the FMU gave no instance.
  virtual bool instantiate(Log& log) = 0;
  virtual void freeInstance() = 0;
  virtual bool exports(const std::string& function) = 0;
  // Comes before any start value, since some FMUs restore their defaults in it.
  virtual void setUpExperiment(const Experiment& experiment) = 0;
  virtual void enterInitialization() {}
  virtual void exitInitialization() = 0;
  virtual void terminate() = 0;
  virtual void reset() = 0;
  virtual void enterConfigurationMode() {}
  virtual void exitConfigurationMode() {}

  // The integer type in which this version passes a Boolean.
  virtual Type booleanStorage() const { return Type::UInt8; }
  // `values` has `count` elements of the type. Binary values have functions of their own.
  virtual void get(Type type, const References& references, void* values, size_t count) = 0;
  virtual void set(Type type, const References& references, const void* values, size_t count) = 0;
  virtual void getBinary(Reference, size_t*, const uint8_t**, size_t) { lacks("binary values"); }
  virtual void setBinary(Reference, const size_t*, const uint8_t* const*, size_t) { lacks("binary values"); }
  virtual Interval getInterval(Reference) { lacks("clocks"); }
  virtual void setInterval(Reference, double) { lacks("clocks"); }
  virtual double getShift(Reference) { lacks("clocks"); }

  virtual void getState(void**) { lacks("saved state"); }
  virtual void setState(void*) { lacks("saved state"); }
  virtual void freeState(void**) { lacks("saved state"); }
  virtual void directionalDerivative(const References& /*unknowns*/, const References& /*knowns*/,
                                     const double* /*seed*/, size_t /*seedCount*/, double* /*result*/,
                                     size_t /*resultCount*/) {
    lacks("directional derivatives");
  }

  virtual void enterEventMode() {}
  virtual void evaluateDiscreteStates() {}
  virtual DiscreteUpdate updateDiscreteStates() = 0;

  virtual void enterStepMode() {}
  // Returns StepFlag bits, and sets `reached` if there are any. Discard is a flag here, not a failure.
  virtual int doStep(double time, double size, bool mayRollBack, double& reached) = 0;
  virtual void setInputDerivative(Reference, int /*order*/, double) { lacks("input derivatives"); }
  virtual double getOutputDerivative(Reference reference, int order) = 0;

  virtual void enterContinuousTimeMode() {}
  virtual CompletedStep completedIntegratorStep(bool mayRollBack) = 0;
  virtual void setTime(double time) = 0;
  virtual void setStates(const double* states, size_t count) = 0;
  virtual void getStates(double* states, size_t count) = 0;
  virtual void getDerivatives(double* derivatives, size_t count) = 0;
  virtual void getIndicators(double* indicators, size_t count) = 0;
  virtual void getNominals(double* nominals, size_t count) = 0;

 protected:
  [[noreturn]] static void lacks(const std::string& what) {
    throw std::runtime_error("this version of FMI has no " + what);
  }
};

// Calls `visit` with a zero of the C type in which `model` passes values of a numeric, Boolean or Clock type.
template <typename Visit>
void withStorage(const Model& model, Type type, Visit&& visit) {
  switch (type == Type::Boolean ? model.booleanStorage() : type) {
    case Type::Float32:
      return visit(float{});
    case Type::Float64:
      return visit(double{});
    case Type::Int8:
      return visit(int8_t{});
    case Type::UInt8:
    case Type::Clock:
      return visit(uint8_t{});
    case Type::Int16:
      return visit(int16_t{});
    case Type::UInt16:
      return visit(uint16_t{});
    case Type::Int32:
      return visit(int32_t{});
    case Type::UInt32:
      return visit(uint32_t{});
    case Type::Int64:
      return visit(int64_t{});
    case Type::UInt64:
      return visit(uint64_t{});
    default:
      throw std::runtime_error("the type is not numeric");
  }
}

// The FMU's functions, whose names may start with its model identifier.
struct Exports {
  const Library& library;
  std::string prefix;

  void* find(const std::string& name) const { return library.find(prefix + name); }
};

std::unique_ptr<Model> makeFmi1(const Exports& exports, const Settings& settings);
std::unique_ptr<Model> makeFmi2(const Exports& exports, const Settings& settings);
std::unique_ptr<Model> makeFmi3(const Exports& exports, const Settings& settings);

inline std::unique_ptr<Model> makeModel(const Exports& exports, const Settings& settings) {
  return (settings.version == 1 ? makeFmi1 : settings.version == 2 ? makeFmi2 : makeFmi3)(exports, settings);
}

}  // namespace simgate
