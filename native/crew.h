// Threads that take FMUs' steps while the thread that asked for them goes on.
#pragma once

#include <functional>

namespace simgate {

class Job {
 public:
  Job() = default;
  ~Job() { wait(); }
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;

  // `work` must not throw. The crew grows to `threads`, of which the one that waits is one.
  void start(std::function<void()> work, unsigned threads);
  // Works on queued jobs until this one is done.
  void wait();

 private:
  friend class Crew;
  std::function<void()> work_;
  bool isDone_ = true;
};

}  // namespace simgate
