#pragma once

#include <string>
#include <utility>

#include "model.h"

namespace simgate {

// A function of the FMU. It need not be exported until it is called.
template <typename Result, typename... Arguments>
class Symbol {
 public:
  Symbol(const Exports& exports, std::string name)
      : address_(reinterpret_cast<Result (*)(Arguments...)>(exports.find(name))), name_(std::move(name)) {}

  Result operator()(Arguments... arguments) const {
    if (!address_) missing();
    return address_(arguments...);
  }

  bool exists() const { return address_ != nullptr; }
  const std::string& name() const { return name_; }

 private:
  [[noreturn, gnu::cold, gnu::noinline]] void missing() const {
    throw std::runtime_error("the FMU's library does not export " + name_);
  }

  Result (*address_)(Arguments...);
  std::string name_;
};

// The usual kind of function: it takes the instance first and returns a status.
template <typename... Arguments>
class Function : public Symbol<Status, void*, Arguments...> {
 public:
  using Base = Symbol<Status, void*, Arguments...>;
  using Base::Base;

  void operator()(void* instance, Arguments... arguments) const {
    if (!attempt(instance, arguments...)) fail(Status::Discard);
  }

  // False for Discard.
  bool attempt(void* instance, Arguments... arguments) const {
    const Status status = Base::operator()(instance, arguments...);
    if (status == Status::Ok || status == Status::Warning) return true;
    if (status != Status::Discard) fail(status);
    return false;
  }

  // For a question that the FMU need not answer.
  bool answers(void* instance, Arguments... arguments) const {
    return this->exists() && Base::operator()(instance, arguments...) <= Status::Warning;
  }

 private:
  [[noreturn, gnu::cold, gnu::noinline]] void fail(Status status) const { throw CallFailed(this->name(), status); }
};

}  // namespace simgate
