#pragma once

#include <atomic>
#include <deque>
#include <mutex>
#include <string>

#include "model.h"

namespace simgate {

struct Message {
  Status status;
  std::string text;
};

// The messages of one instance, kept until its call returns. Any thread may add one.
class Log {
 public:
  Log();
  ~Log();
  Log(const Log&) = delete;
  Log& operator=(const Log&) = delete;

  void add(Status status, std::string text);
  bool isEmpty() const { return isEmpty_.load(std::memory_order_relaxed); }
  std::deque<Message> take();
  // Takes no lock, for a process that is about to die.
  const std::deque<Message>& peek() const { return messages_; }

 private:
  std::mutex mutex_;
  std::deque<Message> messages_;
  std::atomic<bool> isEmpty_ = true;
};

// The logger of FMI 1 and 2, whose message is a printf format.
void logFormatted(void* environment, const char* name, Status status, const char* category, const char* format, ...);
// The logger of FMI 3.
void logPlain(void* environment, Status status, const char* category, const char* message);

}  // namespace simgate
