#include "session.h"

#include <utility>

namespace simgate {

Session::Session(Settings settings, LibraryFiles files, std::string prefix, HolderCommand holder, Napi::Function report)
    : settings_(std::move(settings)),
      files_(std::move(files)),
      prefix_(std::move(prefix)),
      holder_(std::move(holder)),
      report_(Napi::Persistent(report)) {}

// Reached with an open FMU only when a thread ends, when JavaScript can no longer be told of a failure.
Session::~Session() {
  aside_.wait();
  try {
    const Caller::Scope scope(caller);
    unload();
  } catch (...) {
  }
}

bool Session::open() {
  reportCrashes();
  const bool isOpen = attributed([&] { load(); });
  if (!isOpen) report_.Reset();
  return isOpen;
}

bool Session::close() {
  if (report_.IsEmpty()) return true;
  // Another FMU has failed while this one was stepping.
  aside_.wait();
  if (failureAside_) phase_ = Phase::Fatal;
  const bool isClosed = attributed([&] {
    terminate();
    unload();
  });
  // The function holds the object that holds this session.
  report_.Reset();
  return isClosed;
}

void Session::load() {
  if (holder_.words.empty()) library_ = std::make_unique<Library>(files_);
  auto created =
      library_ ? makeModel({*library_, prefix_}, settings_) : makeHeldModel(holder_, settings_, files_, prefix_);
  if (!created->instantiate(caller.log)) throw std::runtime_error(REFUSED_INSTANTIATION);
  model_ = std::move(created);
  phase_ = Phase::Instantiated;
}

// The results are complete by now, so a failure here is only worth a message.
void Session::terminate() {
  if (phase_ != Phase::Running) return;
  phase_ = Phase::Instantiated;
  try {
    model_->terminate();
  } catch (const CallFailed& failure) {
    phase_ = failure.status == Status::Fatal ? Phase::Fatal : Phase::Failed;
    caller.log.add(Status::Warning, failure.what());
  }
}

void Session::unload() {
  if (model_ && phase_ == Phase::Fatal) {
    if (library_) library_->keepLoaded();  // The standard allows no further call.
    model_.reset();
  } else if (model_) {
    for (size_t slot = 0; slot < states_.size(); slot++) releaseState(slot);
    std::exchange(model_, nullptr)->freeInstance();
  }
  library_.reset();
}

void Session::exitInitialization() {
  model_->exitInitialization();
  phase_ = Phase::Running;
}

void Session::reset() {
  for (size_t slot = 0; slot < states_.size(); slot++) releaseState(slot);
  try {
    model_->reset();
    phase_ = Phase::Instantiated;
  } catch (const std::runtime_error&) {
    // Many FMUs cannot reset. A new instance in a freshly loaded library is just as good.
    caller.log.take();
    unload();
    load();
  }
}

size_t Session::addState() {
  states_.push_back(nullptr);
  return states_.size() - 1;
}

// The standard lets an FMU overwrite a snapshot. Some allocate anew and lose the old one, so theirs are freed first.
void Session::saveState(size_t slot) {
  if (!overwritesStates_) releaseState(slot);
  void*& state = states_.at(slot);
  const void* const before = state;
  model_->getState(&state);
  if (before && state != before) overwritesStates_ = false;
}

void Session::restoreState(size_t slot) {
  if (!states_.at(slot)) throw std::runtime_error("no state was saved");
  model_->setState(states_[slot]);
  if (phase_ == Phase::Failed) phase_ = Phase::Running;
}

void Session::releaseState(size_t slot) {
  if (states_.at(slot)) model_->freeState(&states_[slot]);
  states_[slot] = nullptr;
}

void Session::refuse() const {
  throw std::runtime_error(model_ ? "the FMU was called after a fatal error"
                                  : "the FMU was called after it was closed");
}

bool Session::reportException() noexcept {
  try {
    throw;
  } catch (const Napi::Error& error) {
    error.ThrowAsJavaScriptException();
    return false;
  } catch (const CallFailed& failure) {
    if (failure.status != Status::Discard) phase_ = failure.status == Status::Fatal ? Phase::Fatal : Phase::Failed;
    return report(failure.what());
  } catch (const std::exception& error) {
    return report(error.what());
  } catch (...) {
    return report("the FMU threw a C++ exception");
  }
}

bool Session::report(const char* failure) noexcept {
  const Napi::Env env = report_.Env();
  try {
    if (report_.IsEmpty()) throw Napi::Error::New(env, failure ? failure : "the FMU is closed");
    Napi::Array messages = Napi::Array::New(env);
    for (const auto& [status, text] : caller.log.take()) {
      Napi::Object message = Napi::Object::New(env);
      message["status"] = static_cast<int>(status);
      message["text"] = text;
      messages[messages.Length()] = message;
    }
    report_.Call({messages, failure ? Napi::String::New(env, failure) : env.Undefined()});
    return !failure;
  } catch (const Napi::Error& error) {
    error.ThrowAsJavaScriptException();
    return false;
  }
}

}  // namespace simgate
