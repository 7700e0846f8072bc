#pragma once

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace simgate {

/// Ends the run, as any exception does. The host adds the model and the time; `hint` is the likely fix.
class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& message, std::string hint = "")
      : std::runtime_error(message), hint(std::move(hint)) {}

  std::string hint;
};

/// The scenario is at fault. The host turns `key`, such as {"parameters", "gain"}, into a file and line.
class InputError : public Error {
 public:
  explicit InputError(const std::string& message, std::vector<std::string> key = {}, std::string hint = "")
      : Error(message, std::move(hint)), key(std::move(key)) {}

  std::vector<std::string> key;
};

}  // namespace simgate
