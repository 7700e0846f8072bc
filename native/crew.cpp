#include "crew.h"

#include <condition_variable>
#include <deque>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>

#include "platform.h"

namespace simgate {

class Crew {
 public:
  // Never destroyed: its threads sleep until the process ends.
  static Crew& get() {
    static auto* const instance = new Crew;
    return *instance;
  }

  void add(Job& job, unsigned threads) {
    const std::lock_guard lock(mutex_);
    job.isDone_ = false;
    queue_.push_back(&job);
    try {
      for (; helpers_ + 1 < threads; helpers_++) std::thread([this] { help(); }).detach();
    } catch (const std::system_error&) {
      // With no more threads to be had, whoever waits does the work.
    }
    queued_.notify_one();
  }

  void waitFor(const Job& job) {
    std::unique_lock lock(mutex_);
    while (!job.isDone_) {
      if (queue_.empty()) done_.wait(lock);
      else doNext(lock);
    }
  }

 private:
  void help() {
    reportCrashes();
    std::unique_lock lock(mutex_);
    for (;;) {
      queued_.wait(lock, [&] { return !queue_.empty(); });
      doNext(lock);
    }
  }

  void doNext(std::unique_lock<std::mutex>& lock) {
    Job& job = *queue_.front();
    queue_.pop_front();
    lock.unlock();
    job.work_();
    lock.lock();
    job.isDone_ = true;
    done_.notify_all();
  }

  std::mutex mutex_;
  std::condition_variable queued_, done_;
  std::deque<Job*> queue_;
  unsigned helpers_ = 0;
};

void Job::start(std::function<void()> work, unsigned threads) {
  wait();
  work_ = std::move(work);
  Crew::get().add(*this, threads);
}

void Job::wait() {
  if (!work_) return;
  Crew::get().waitFor(*this);
  work_ = nullptr;
}

}  // namespace simgate
