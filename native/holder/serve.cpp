// The holder's end of held-model.cpp.
#include "serve.h"

#include <cstdio>
#include <map>
#include <tuple>

#include "../caller.h"
#include "../wire.h"

namespace simgate {
namespace {

class Server {
 public:
  Server(StateStore* store, Runtime* runtime) : store_(store), runtime_(runtime) {}

  bool run(int input, int output) {
    while (!isFreed_ && request_.receive(input)) {
      answer();
      if (!reply_.send(output)) break;
    }
    return isFreed_;
  }

 private:
  void answer() {
    results_.clear();
    try {
      const Caller::Scope scope(caller_);
      results_.put(Outcome::Done);
      carryOut(request_.take<Call>());
    } catch (const CallFailed& failure) {
      fail(Outcome::CallFailed, failure.function, failure.status);
    } catch (const std::exception& error) {
      fail(Outcome::Error, error.what());
    } catch (...) {
      fail(Outcome::Error, "the FMU threw a C++ exception");
    }
    reply_.clear();
    if (caller_.log.isEmpty()) {
      reply_.put(size_t{0});
    } else {
      const auto messages = caller_.log.take();
      reply_.put(messages.size());
      for (const auto& [status, text] : messages) reply_.put(status, text);
    }
    reply_.append(results_);
  }

  void fail(Outcome outcome, const std::string& text, Status status = Status::Error) {
    if (runtime_) caller_.log.add(Status::Error, runtime_->takeFailure());
    results_.clear();
    results_.put(outcome, text, status);
  }

  void carryOut(Call call) {
    switch (call) {
      case Call::Instantiate:
        return instantiate();
      case Call::Free:
        isFreed_ = true;
        return model_->freeInstance();
      case Call::Exports:
        return results_.put(model_->exports(request_.take<std::string>()));
      case Call::SetUpExperiment: {
        Experiment experiment;
        request_.fill(experiment.start, experiment.stop, experiment.tolerance);
        return model_->setUpExperiment(experiment);
      }
      case Call::GetNumbers:
      case Call::SetNumbers:
        return moveNumbers(call == Call::SetNumbers);
      case Call::GetTexts:
        return getTexts();
      case Call::SetTexts:
        return setTexts();
      case Call::GetState:
      case Call::SetState:
      case Call::FreeState:
        return useState(call, request_.take<void*>());
      case Call::DirectionalDerivative:
        return differentiate();
      case Call::DoStep:
        return doStep();
      case Call::SetStates:
        request_.fill(numbers_);
        return model_->setStates(numbers_.data(), numbers_.size());
      case Call::GetStates:
        return getVector(&Model::getStates);
      case Call::GetDerivatives:
        return getVector(&Model::getDerivatives);
      case Call::GetIndicators:
        return getVector(&Model::getIndicators);
      case Call::GetNominals:
        return getVector(&Model::getNominals);
      default:
        return callPlain(call, PlainCalls{});
    }
  }

  void instantiate() {
    LibraryFiles files;
    std::string prefix;
    withInstantiation([&](auto&... parts) { request_.fill(parts...); }, settings_, files, prefix);
    if (const std::string failure = runtime_ ? runtime_->takeFailure() : ""; !failure.empty())
      throw std::runtime_error(failure);
    library_ = std::make_unique<Library>(files);
    model_ = makeModel({*library_, prefix}, settings_);
    if (!model_->instantiate(caller_.log)) throw std::runtime_error(REFUSED_INSTANTIATION);
    results_.put(model_->booleanStorage());
  }

  void moveNumbers(bool isSet) {
    Type type{};
    size_t count = 0, size = 0;
    request_.fill(type, references_, count, size);
    // No type is larger than a double.
    numbers_.assign(count, 0);
    Span bytes{reinterpret_cast<char*>(numbers_.data()), size};
    if (isSet) {
      request_.fill(bytes);
      model_->set(type, references_, bytes.data, count);
    } else {
      model_->get(type, references_, bytes.data, count);
      results_.put(bytes);
    }
  }

  void getTexts() {
    Type type{};
    size_t count = 0;
    request_.fill(type, references_, count);
    std::vector<const char*> addresses(count);
    std::vector<size_t> sizes(count);
    if (type == Type::String) model_->get(type, references_, addresses.data(), count);
    else model_->getBinary(references_[0], sizes.data(), reinterpret_cast<const uint8_t**>(addresses.data()), count);
    std::vector<std::string> texts(count);
    for (size_t i = 0; i < count; i++) {
      if (addresses[i]) texts[i].assign(addresses[i], type == Type::String ? std::strlen(addresses[i]) : sizes[i]);
    }
    results_.put(texts);
  }

  void setTexts() {
    Type type{};
    std::vector<std::string> texts;
    request_.fill(type, references_, texts);
    std::vector<const char*> addresses;
    std::vector<size_t> sizes;
    for (const std::string& text : texts) {
      addresses.push_back(text.c_str());
      sizes.push_back(text.size());
    }
    texts_[references_[0]].swap(texts);
    if (type == Type::String) return model_->set(type, references_, addresses.data(), addresses.size());
    model_->setBinary(references_[0], sizes.data(), reinterpret_cast<const uint8_t**>(addresses.data()), sizes.size());
  }

  // A snapshot that is restored comes out of `save` once more, and its reply does for the restore.
  void useState(Call call, void* state) {
    if (call == Call::GetState) store_ ? store_->save(&state, caller_.log) : model_->getState(&state);
    else if (call == Call::SetState) store_ ? store_->restore(state) : model_->setState(state);
    else store_ ? store_->release(&state) : model_->freeState(&state);
    results_.put(state);
  }

  void differentiate() {
    References knowns;
    request_.fill(references_, knowns, numbers_);
    std::vector<double> result(request_.take<size_t>());
    model_->directionalDerivative(references_, knowns, numbers_.data(), numbers_.size(), result.data(), result.size());
    results_.put(Span{result.data(), result.size()});
  }

  void doStep() {
    double time = 0, size = 0, reached = 0;
    bool mayRollBack = false;
    request_.fill(time, size, mayRollBack, reached);
    // An FMU knows nothing of its snapshots.
    const int flags = model_->doStep(time, size, mayRollBack && !store_, reached);
    results_.put(reached, flags);
  }

  void getVector(void (Model::*method)(double*, size_t)) {
    numbers_.assign(request_.take<size_t>(), 0);
    (*model_.*method)(numbers_.data(), numbers_.size());
    results_.put(Span{numbers_.data(), numbers_.size()});
  }

  template <auto... methods>
  void callPlain(Call call, Methods<methods...>) {
    ((call == PlainCalls::callOf<methods>() ? invoke(methods) : void()), ...);
  }

  template <typename Result, typename... Arguments>
  void invoke(Result (Model::*method)(Arguments...)) {
    // Braces keep the order.
    const std::tuple<Model&, Arguments...> arguments{*model_, request_.take<Arguments>()...};
    if constexpr (std::is_void_v<Result>) std::apply(method, arguments);
    else results_.put(std::apply(method, arguments));
  }

  StateStore* const store_;
  Runtime* const runtime_;
  Caller caller_;
  Settings settings_;
  std::unique_ptr<Library> library_;
  std::unique_ptr<Model> model_;
  bool isFreed_ = false;
  Packet request_, results_, reply_;
  References references_;
  std::vector<double> numbers_;
  // Some FMUs keep the address of a string in place of a copy.
  std::map<Reference, std::vector<std::string>> texts_;
};

}  // namespace

bool serve(int input, int output, StateStore* store, Runtime* runtime) {
  // Never destroyed: many libraries do not survive being unloaded, and the process is about to end.
  static auto* const server = new Server(store, runtime);
  return server->run(input, output);
}

void tellLastMessages() {
  const Caller* const caller = Caller::current();
  if (!caller) return;
  for (const Message& message : caller->log.peek()) {
    if (write(2, message.text.data(), message.text.size()) < 0 || write(2, "\n", 1) < 0) return;
  }
}

}  // namespace simgate
