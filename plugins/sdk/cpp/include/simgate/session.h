#pragma once

#include <memory>

#include "simgate/model.h"

namespace simgate {

/// Runs the model until the host closes it, and returns the exit status for main().
int serve(Model& model);

/// The steps of serve(), for a simulator that has work of its own to do before or after the run.
class Session {
 public:
  /// Whether simgate started this process.
  static bool isHosted();

  /// Connects to the host. From then on the process ends when the host is gone, however busy it is.
  Session();
  /// Answers the closing call, so the host waits for all that the simulator does until then.
  ~Session();

  /// Answers calls up to the closing one.
  void serve(Model& model);
  /// Makes the answer to the closing call a failure.
  void failClosing(const std::string& message);

 private:
  struct State;
  std::unique_ptr<State> state;
};

}  // namespace simgate
