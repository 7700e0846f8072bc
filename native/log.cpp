#include "log.h"

#include <cstdarg>
#include <cstdio>
#include <cstring>
#include <unordered_set>
#include <utility>

#include "caller.h"

namespace simgate {
namespace {

constexpr size_t MOST_MESSAGES_A_CALL = 1000;

struct Registry {
  std::mutex mutex;
  std::unordered_set<void*> logs;
};

// Never destroyed: an FMU may log while the process exits.
Registry& registry() {
  static auto* const instance = new Registry;
  return *instance;
}

// FMUs get the environment pointer wrong, so it counts only on their own threads, and only if it is one of ours.
void deliver(void* environment, Status status, std::string text) {
  if (Caller* caller = Caller::current()) return caller->log.add(status, std::move(text));
  const std::lock_guard lock(registry().mutex);
  if (registry().logs.count(environment)) return static_cast<Log*>(environment)->add(status, std::move(text));
  std::fprintf(stderr, "%s\n", text.c_str());
}

// Text such as "50% slower" would make printf follow an argument that is not there.
bool isFormat(const char* text) {
  for (const char* at = std::strchr(text, '%'); at; at = std::strchr(at + 1, '%')) {
    const bool hasSpaceFlag = at[1] == ' ';
    at += 1 + std::strspn(at + 1, "-+ #0123456789.*hlLjzt");
    if (!*at || !std::strchr(hasSpaceFlag ? "dieEfFgG" : "diouxXeEfFgGaAcsp%", *at)) return false;
  }
  return true;
}

}  // namespace

Log::Log() {
  const std::lock_guard lock(registry().mutex);
  registry().logs.insert(this);
}

Log::~Log() {
  const std::lock_guard lock(registry().mutex);
  registry().logs.erase(this);
}

void Log::add(Status status, std::string text) {
  const std::lock_guard lock(mutex_);
  if (messages_.size() == MOST_MESSAGES_A_CALL) messages_.pop_front();
  messages_.push_back({status, std::move(text)});
  isEmpty_ = false;
}

std::deque<Message> Log::take() {
  const std::lock_guard lock(mutex_);
  isEmpty_ = true;
  return std::exchange(messages_, {});
}

void logFormatted(void* environment, const char*, Status status, const char*, const char* format, ...) {
  if (!format) return;
  if (!isFormat(format)) return deliver(environment, status, format);
  va_list arguments;
  va_start(arguments, format);
  const int length = std::vsnprintf(nullptr, 0, format, arguments);
  va_end(arguments);
  if (length < 0) return deliver(environment, status, format);
  std::string text(length, '\0');
  va_start(arguments, format);
  std::vsnprintf(text.data(), text.size() + 1, format, arguments);
  va_end(arguments);
  deliver(environment, status, std::move(text));
}

void logPlain(void* environment, Status status, const char*, const char* message) {
  if (message) deliver(environment, status, message);
}

}  // namespace simgate
