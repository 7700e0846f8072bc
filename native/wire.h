// What the addon and the holder program say to each other. A request is one call of Model, and gets one reply.
// Both ends are built from these sources for one processor, so numbers and plain structures pass as their bytes.
#pragma once

#ifdef _WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <string>
#include <type_traits>
#include <vector>

#include "model.h"

namespace simgate {

// Those from FirstPlain on are the methods of PlainCalls.
enum class Call : uint8_t {
  Instantiate,
  Free,
  Exports,
  SetUpExperiment,
  GetNumbers,
  SetNumbers,
  GetTexts,
  SetTexts,
  GetState,
  SetState,
  FreeState,
  DirectionalDerivative,
  DoStep,
  SetStates,
  GetStates,
  GetDerivatives,
  GetIndicators,
  GetNominals,
  FirstPlain
};

// A reply is the FMU's messages and an outcome. Then come the results, or a failure's text and status.
enum class Outcome : uint8_t { Done, CallFailed, Error };

template <auto method>
struct Method {};

template <auto... methods>
struct Methods {
  template <auto method>
  static constexpr Call callOf() {
    size_t index = 0;
    static_cast<void>(((std::is_same_v<Method<method>, Method<methods>> || (index++, false)) || ...));
    return static_cast<Call>(static_cast<size_t>(Call::FirstPlain) + index);
  }
};

// The methods whose arguments and result pass as their bytes.
using PlainCalls =
    Methods<&Model::enterInitialization, &Model::exitInitialization, &Model::terminate, &Model::reset,
            &Model::enterConfigurationMode, &Model::exitConfigurationMode, &Model::getInterval, &Model::setInterval,
            &Model::getShift, &Model::enterEventMode, &Model::evaluateDiscreteStates, &Model::updateDiscreteStates,
            &Model::enterStepMode, &Model::setInputDerivative, &Model::getOutputDerivative,
            &Model::enterContinuousTimeMode, &Model::completedIntegratorStep, &Model::setTime>;

// `count` values that lie side by side. They pass with no length.
template <typename T>
struct Span {
  T* data;
  size_t count;
};
template <typename T>
Span(T*, size_t) -> Span<T>;

// One request or reply. Values are taken in the order in which they were put.
class Packet {
 public:
  template <typename... Values>
  void put(const Values&... values) {
    (putOne(values), ...);
  }

  template <typename T>
  T take() {
    T value{};
    takeInto(value);
    return value;
  }

  template <typename... Values>
  void fill(Values&&... values) {
    (takeInto(values), ...);
  }

  void append(const Packet& other) { putOne(Span{other.bytes_.data() + HEAD, other.size_ - HEAD}); }
  void clear() { size_ = position_ = HEAD; }

  // These two are false once the other end has gone.
  bool send(int descriptor) {
    std::memcpy(bytes_.data(), &size_, HEAD);
    for (size_t sent = 0; sent < size_;) {
      const auto count = write(descriptor, &bytes_[sent], piece(size_ - sent));
      if (count > 0) sent += count;
      else if (count == 0 || errno != EINTR) return false;
    }
    return true;
  }

  // Only one packet is ever under way, so one read may take all that there is.
  bool receive(int descriptor) {
    clear();
    for (size_t received = 0; received < size_;) {
      const auto count = read(descriptor, &bytes_[received], piece(bytes_.size() - received));
      if (count > 0) received += count;
      else if (count == 0 || errno != EINTR) return false;
      if (received >= HEAD) std::memcpy(&size_, bytes_.data(), HEAD);
      if (size_ < HEAD || size_ > LARGEST) return false;
      if (size_ > bytes_.size()) bytes_.resize(size_);
    }
    return true;
  }

 private:
  static constexpr size_t HEAD = sizeof(uint64_t);
  static constexpr uint64_t LARGEST = uint64_t{1} << 32;

  static unsigned piece(size_t size) { return static_cast<unsigned>(std::min<size_t>(size, 1 << 20)); }

  template <typename T>
  void putOne(const Span<T>& span) {
    static_assert(std::is_trivially_copyable_v<T>);
    const size_t size = span.count * sizeof(T);
    if (size_ + size > bytes_.size()) bytes_.resize(size_ + size);
    if (size) std::memcpy(&bytes_[size_], span.data, size);
    size_ += size;
  }
  template <typename T>
  void putOne(const T& value) {
    putOne(Span{&value, 1});
  }
  void putOne(const std::string& text) { put(text.size(), Span{text.data(), text.size()}); }
  template <typename T>
  void putOne(const std::vector<T>& list) {
    put(list.size());
    for (const T& item : list) putOne(item);
  }
  void putOne(const std::optional<double>& value) { put(value.has_value(), value.value_or(0)); }

  template <typename T>
  void takeInto(Span<T>& span) {
    const size_t size = span.count * sizeof(T);
    if (size > size_ - position_) throw std::runtime_error("a message of the FMU's process is damaged");
    if (size) std::memcpy(static_cast<void*>(span.data), &bytes_[position_], size);
    position_ += size;
  }
  template <typename T>
  void takeInto(T& value) {
    fill(Span{&value, 1});
  }
  void takeInto(std::string& text) {
    text.resize(take<size_t>());
    fill(Span{text.data(), text.size()});
  }
  template <typename T>
  void takeInto(std::vector<T>& list) {
    list.resize(take<size_t>());
    for (T& item : list) takeInto(item);
  }
  void takeInto(std::optional<double>& value) {
    const bool isGiven = take<bool>();
    const double number = take<double>();
    value = isGiven ? std::optional(number) : std::nullopt;
  }

  std::vector<char> bytes_ = std::vector<char>(4096);
  uint64_t size_ = HEAD, position_ = HEAD;
};

// The arguments of Call::Instantiate, as `use` is to put or take them.
template <typename Use, typename AnySettings, typename AnyFiles, typename Text>
void withInstantiation(Use&& use, AnySettings& settings, AnyFiles& files, Text& prefix) {
  use(settings.version, settings.coSimulation, settings.name, settings.token, settings.resources, settings.debugLogging,
      settings.eventMode, settings.earlyReturn, files.path, files.helpers, files.systemLibraries, prefix);
}

}  // namespace simgate
