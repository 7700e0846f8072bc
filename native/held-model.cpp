#include "held-model.h"

#include "log.h"

namespace simgate {
namespace {

class HeldModel final : public Model {
 public:
  HeldModel(const HolderCommand& command, const Settings& settings, const LibraryFiles& files,
            const std::string& prefix)
      : settings_(settings), files_(files), prefix_(prefix), process_(command) {}

  bool instantiate(Log& log) override {
    log_ = &log;
    withInstantiation([&](const auto&... parts) { ask(Call::Instantiate, parts...); }, settings_, files_, prefix_);
    packet_.fill(booleanStorage_);
    return true;
  }
  void freeInstance() override {
    if (hasEnded_) return;
    ask(Call::Free);
    process_.awaitEnd();
  }
  bool exports(const std::string& function) override { return ask(Call::Exports, function).take<bool>(); }

  void setUpExperiment(const Experiment& experiment) override {
    ask(Call::SetUpExperiment, experiment.start, experiment.stop, experiment.tolerance);
  }
  void enterInitialization() override { forward<&Model::enterInitialization>(); }
  void exitInitialization() override { forward<&Model::exitInitialization>(); }
  void terminate() override {
    if (!hasEnded_) forward<&Model::terminate>();
  }
  void reset() override { forward<&Model::reset>(); }
  void enterConfigurationMode() override { forward<&Model::enterConfigurationMode>(); }
  void exitConfigurationMode() override { forward<&Model::exitConfigurationMode>(); }

  Type booleanStorage() const override { return booleanStorage_; }
  void get(Type type, const References& references, void* values, size_t count) override {
    if (type != Type::String) {
      const Span bytes{static_cast<char*>(values), count * sizeOf(type)};
      return ask(Call::GetNumbers, type, references, count, bytes.count).fill(Span(bytes));
    }
    ask(Call::GetTexts, type, references, count).fill(texts_);
    for (size_t i = 0; i < count; i++) static_cast<const char**>(values)[i] = texts_.at(i).c_str();
  }
  void set(Type type, const References& references, const void* values, size_t count) override {
    if (type == Type::String) {
      const auto* texts = static_cast<const char* const*>(values);
      ask(Call::SetTexts, type, references, std::vector<std::string>(texts, texts + count));
    } else {
      const Span bytes{static_cast<const char*>(values), count * sizeOf(type)};
      ask(Call::SetNumbers, type, references, count, bytes.count, bytes);
    }
  }
  void getBinary(Reference reference, size_t* sizes, const uint8_t** values, size_t count) override {
    ask(Call::GetTexts, Type::Binary, References{reference}, count).fill(texts_);
    for (size_t i = 0; i < count; i++) {
      sizes[i] = texts_.at(i).size();
      values[i] = reinterpret_cast<const uint8_t*>(texts_[i].data());
    }
  }
  void setBinary(Reference reference, const size_t* sizes, const uint8_t* const* values, size_t count) override {
    std::vector<std::string> texts;
    for (size_t i = 0; i < count; i++) texts.emplace_back(reinterpret_cast<const char*>(values[i]), sizes[i]);
    ask(Call::SetTexts, Type::Binary, References{reference}, texts);
  }
  Interval getInterval(Reference clock) override { return forward<&Model::getInterval>(clock).take<Interval>(); }
  void setInterval(Reference clock, double seconds) override { forward<&Model::setInterval>(clock, seconds); }
  double getShift(Reference clock) override { return forward<&Model::getShift>(clock).take<double>(); }

  void getState(void** state) override { ask(Call::GetState, *state).fill(*state); }
  void setState(void* state) override { ask(Call::SetState, state); }
  void freeState(void** state) override {
    if (!hasEnded_) ask(Call::FreeState, *state);
  }
  void directionalDerivative(const References& unknowns, const References& knowns, const double* seed, size_t seedCount,
                             double* result, size_t resultCount) override {
    ask(Call::DirectionalDerivative, unknowns, knowns, seedCount, Span{seed, seedCount}, resultCount)
        .fill(Span{result, resultCount});
  }

  void enterEventMode() override { forward<&Model::enterEventMode>(); }
  void evaluateDiscreteStates() override { forward<&Model::evaluateDiscreteStates>(); }
  DiscreteUpdate updateDiscreteStates() override {
    return forward<&Model::updateDiscreteStates>().take<DiscreteUpdate>();
  }

  void enterStepMode() override { forward<&Model::enterStepMode>(); }
  int doStep(double time, double size, bool mayRollBack, double& reached) override {
    ask(Call::DoStep, time, size, mayRollBack, reached).fill(reached);
    return packet_.take<int>();
  }
  void setInputDerivative(Reference reference, int order, double value) override {
    forward<&Model::setInputDerivative>(reference, order, value);
  }
  double getOutputDerivative(Reference reference, int order) override {
    return forward<&Model::getOutputDerivative>(reference, order).take<double>();
  }

  void enterContinuousTimeMode() override { forward<&Model::enterContinuousTimeMode>(); }
  CompletedStep completedIntegratorStep(bool mayRollBack) override {
    return forward<&Model::completedIntegratorStep>(mayRollBack).take<CompletedStep>();
  }
  void setTime(double time) override { forward<&Model::setTime>(time); }
  void setStates(const double* states, size_t count) override { ask(Call::SetStates, count, Span{states, count}); }
  void getStates(double* values, size_t count) override { ask(Call::GetStates, count).fill(Span{values, count}); }
  void getDerivatives(double* values, size_t count) override {
    ask(Call::GetDerivatives, count).fill(Span{values, count});
  }
  void getIndicators(double* values, size_t count) override {
    ask(Call::GetIndicators, count).fill(Span{values, count});
  }
  void getNominals(double* values, size_t count) override { ask(Call::GetNominals, count).fill(Span{values, count}); }

 private:
  size_t sizeOf(Type type) const {
    size_t size = 0;
    withStorage(*this, type, [&](auto zero) { size = sizeof zero; });
    return size;
  }

  template <auto method, typename... Arguments>
  Packet& forward(Arguments... arguments) {
    return ask(PlainCalls::callOf<method>(), arguments...);
  }

  // Returns the reply, at its results.
  template <typename... Arguments>
  Packet& ask(Call call, const Arguments&... arguments) {
    packet_.clear();
    packet_.put(call, arguments...);
    return exchange();
  }

  Packet& exchange() {
    hasEnded_ = true;
    process_.exchange(packet_);
    hasEnded_ = false;
    for (auto count = packet_.take<size_t>(); count > 0; count--) {
      const auto status = packet_.take<Status>();
      log_->add(status, packet_.take<std::string>());
    }
    const auto outcome = packet_.take<Outcome>();
    if (outcome == Outcome::Done) return packet_;
    const auto text = packet_.take<std::string>();
    if (outcome == Outcome::CallFailed) throw CallFailed(text, packet_.take<Status>());
    throw std::runtime_error(text);
  }

  const Settings& settings_;
  const LibraryFiles& files_;
  const std::string& prefix_;
  HolderProcess process_;
  // Its end was told by the call that met it, and leaves nothing to terminate or free.
  bool hasEnded_ = false;
  Log* log_ = nullptr;
  Type booleanStorage_ = Type::UInt8;
  Packet packet_;
  // What the latest get of strings or binary values points to.
  std::vector<std::string> texts_;
};

}  // namespace

std::unique_ptr<Model> makeHeldModel(const HolderCommand& command, const Settings& settings, const LibraryFiles& files,
                                     const std::string& prefix) {
  return std::make_unique<HeldModel>(command, settings, files, prefix);
}

}  // namespace simgate
