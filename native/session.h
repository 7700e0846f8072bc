#pragma once

#include <napi.h>

#include <exception>
#include <memory>
#include <unordered_map>
#include <utility>
#include <vector>

#include "caller.h"
#include "crew.h"
#include "held-model.h"

namespace simgate {

// One instance of an FMU, from loading its library to unloading it. Every call into the FMU goes through `call`.
class Session {
 public:
  // `report(messages, failure?)` gets the FMU's messages after a call. Given a failure, it throws.
  Session(Settings settings, LibraryFiles files, std::string prefix, HolderCommand holder, Napi::Function report);
  ~Session();

  // Runs `work(model)`. If that fails, a JavaScript exception is pending and the result is false.
  template <typename Work>
  bool call(Work&& work) {
    return attributed([&] { work(model()); });
  }

  // Runs `first(model)` here, and then `rest(model)` on another thread. The next call must be `finishAside`.
  template <typename First, typename Rest>
  void startAside(First&& first, Rest rest, unsigned threads) noexcept {
    aside_.wait();
    keepFailureOf(first);
    if (!failureAside_) aside_.start([this, rest] { keepFailureOf(rest); }, threads);
  }

  // As `call`, once that work is done. It reports that work's messages and failure too.
  template <typename Work>
  bool finishAside(Work&& work) {
    aside_.wait();
    return call([&](Model& model) {
      if (failureAside_) std::rethrow_exception(std::exchange(failureAside_, nullptr));
      work(model);
    });
  }

  void waitAside() { aside_.wait(); }

  bool open();
  bool close();

  // These are for use inside `call`.
  void exitInitialization();
  void reset();
  size_t addState();
  void saveState(size_t slot);
  void restoreState(size_t slot);
  // Some FMUs keep the address of a string in place of a copy.
  std::vector<std::string>& stringsOf(Reference reference) { return strings_[reference]; }

  Caller caller;

 private:
  enum class Phase { Instantiated, Running, Failed, Fatal };

  template <typename Work>
  bool attributed(Work&& work) noexcept {
    try {
      const Caller::Scope scope(caller);
      work();
    } catch (...) {
      return reportException();
    }
    return caller.log.isEmpty() || report(nullptr);
  }

  template <typename Work>
  void keepFailureOf(const Work& work) noexcept {
    try {
      const Caller::Scope scope(caller);
      work(model());
    } catch (...) {
      failureAside_ = std::current_exception();
    }
  }

  Model& model() {
    if (!model_ || phase_ == Phase::Fatal) refuse();
    return *model_;
  }

  [[noreturn]] void refuse() const;
  bool reportException() noexcept;
  bool report(const char* failure) noexcept;
  void releaseState(size_t slot);
  void load();
  void terminate();
  void unload();

  const Settings settings_;
  const LibraryFiles files_;
  const std::string prefix_;
  const HolderCommand holder_;
  Napi::FunctionReference report_;
  std::unique_ptr<Library> library_;
  std::unique_ptr<Model> model_;
  Phase phase_ = Phase::Instantiated;
  std::vector<void*> states_;
  bool overwritesStates_ = true;
  std::unordered_map<Reference, std::vector<std::string>> strings_;
  Job aside_;
  std::exception_ptr failureAside_;
};

}  // namespace simgate
