#pragma once

#include "function.h"

namespace simgate {

// What FMI 1 and 2 have in common: these functions differ only in that their names start with fmi or fmi2.
class Fmi1And2 : public Model {
 public:
  bool exports(const std::string& function) override { return exports_.find(function) != nullptr; }

  void get(Type type, const References& references, void* values, size_t) override {
    getters_[slotOf(type)](instance_, references.data(), references.size(), values);
  }
  void set(Type type, const References& references, const void* values, size_t) override {
    setters_[slotOf(type)](instance_, references.data(), references.size(), values);
  }

  void setInputDerivative(Reference reference, int order, double value) override {
    setInputDerivatives_(instance_, &reference, 1, &order, &value);
  }
  double getOutputDerivative(Reference reference, int order) override {
    double value = 0;
    getOutputDerivatives_(instance_, &reference, 1, &order, &value);
    return value;
  }

  void setTime(double time) override { setTime_(instance_, time); }
  void setStates(const double* states, size_t count) override { setStates_(instance_, states, count); }
  void getStates(double* states, size_t count) override { getStates_(instance_, states, count); }
  void getDerivatives(double* derivatives, size_t count) override { getDerivatives_(instance_, derivatives, count); }
  void getIndicators(double* indicators, size_t count) override { getIndicators_(instance_, indicators, count); }

 protected:
  enum StatusKind : int { LastSuccessfulTime = 2, Terminated = 3 };

  Fmi1And2(const Exports& exports, const Settings& settings, const char* stem)
      : exports_(exports), settings_(settings), stem_(stem) {}

  double lastSuccessfulTime() {
    double time = NAN;
    return getRealStatus_.answers(instance_, LastSuccessfulTime, &time) ? time : NAN;
  }

  const Exports exports_;
  const Settings& settings_;
  void* instance_ = nullptr;

 private:
  static size_t slotOf(Type type) {
    switch (type) {
      case Type::Float64:
        return 0;
      case Type::Int32:
        return 1;
      case Type::Boolean:
        return 2;
      case Type::String:
        return 3;
      default:
        lacks("variables of this type");
    }
  }

  const std::string stem_;
  const Function<const Reference*, size_t, void*> getters_[4]{{exports_, stem_ + "GetReal"},
                                                              {exports_, stem_ + "GetInteger"},
                                                              {exports_, stem_ + "GetBoolean"},
                                                              {exports_, stem_ + "GetString"}};
  const Function<const Reference*, size_t, const void*> setters_[4]{{exports_, stem_ + "SetReal"},
                                                                    {exports_, stem_ + "SetInteger"},
                                                                    {exports_, stem_ + "SetBoolean"},
                                                                    {exports_, stem_ + "SetString"}};
  const Function<const Reference*, size_t, const int*, const double*> setInputDerivatives_{
      exports_, stem_ + "SetRealInputDerivatives"};
  const Function<const Reference*, size_t, const int*, double*> getOutputDerivatives_{
      exports_, stem_ + "GetRealOutputDerivatives"};
  const Function<StatusKind, double*> getRealStatus_{exports_, stem_ + "GetRealStatus"};
  const Function<double> setTime_{exports_, stem_ + "SetTime"};
  const Function<const double*, size_t> setStates_{exports_, stem_ + "SetContinuousStates"};
  const Function<double*, size_t> getStates_{exports_, stem_ + "GetContinuousStates"};
  const Function<double*, size_t> getDerivatives_{exports_, stem_ + "GetDerivatives"};
  const Function<double*, size_t> getIndicators_{exports_, stem_ + "GetEventIndicators"};
};

}  // namespace simgate
