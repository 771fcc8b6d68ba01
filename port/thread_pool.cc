// The core hands over tens of thousands of short jobs a second, each with one part per thread, and
// part i always touches the same columns. So part i is offered to thread i, whose cache holds
// those columns, and threads spin for a while before they sleep.
#include "sureband/thread_pool.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>  // NOLINT(modernize-deprecated-headers): POSIX declares its functions here.

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <new>

namespace {

using Task = void (*)(void* work, uint32_t index);

constexpr size_t kCacheLine = 64;
// Longer than it takes to read the next frame of a file, and short beside the wait for a camera's.
constexpr std::chrono::microseconds kSpinTime{1000};
// A yield takes microseconds, in which a job would be missed, so short waits make none.
constexpr int kSpinsPerYield = 2048;

void relax_cpu() {
#if defined(__x86_64__) || defined(__i386__)
  __builtin_ia32_pause();
#elif defined(__aarch64__) || (defined(__ARM_ARCH) && __ARM_ARCH >= 7)
  asm volatile("yield");
#endif
}

// Lets one thread wait for a condition that another makes true. The condition must be made of
// sequentially consistent atomics: then either the waiter sees it, or the waker sees `asleep_`.
class Waiter {
 public:
  template <typename Condition>
  void wait_until(const Condition& holds) {
    if (spin_until(holds)) return;
    std::unique_lock<std::mutex> lock(mutex_);
    asleep_ = true;
    woken_.wait(lock, holds);
    asleep_ = false;
  }

  void wake() {
    if (!asleep_) return;
    const std::lock_guard<std::mutex> lock(mutex_);
    woken_.notify_one();
  }

 private:
  template <typename Condition>
  static bool spin_until(const Condition& holds) {
    if (holds()) return true;
    const auto deadline = std::chrono::steady_clock::now() + kSpinTime;
    do {
      for (int spin = 0; spin < kSpinsPerYield; ++spin) {
        relax_cpu();
        if (holds()) return true;
      }
      sched_yield();  // The thread that is awaited may need this very core.
    } while (std::chrono::steady_clock::now() < deadline);
    return false;
  }

  std::atomic<bool> asleep_{false};
  std::mutex mutex_;
  std::condition_variable woken_;
};

enum class State : uint32_t { idle, offered, taken, stopping };

// A thread and its share of the present job: parts first, first + step, ... below count.
struct alignas(kCacheLine) Worker {
  std::atomic<State> state{State::idle};
  uint32_t first = 0;
  uint32_t step = 0;
  uint32_t count = 0;
  Task task = nullptr;
  void* work = nullptr;
  Waiter waiter;
  Waiter* caller = nullptr;
  pthread_t thread{};

  // Runs the share unless another thread has taken it.
  void try_share() {
    State expected = State::offered;
    if (state != expected || !state.compare_exchange_strong(expected, State::taken)) return;
    for (uint64_t part = first; part < count; part += step) task(work, static_cast<uint32_t>(part));
    state = State::idle;
    caller->wake();
  }
};

void* serve(void* argument) {
  Worker& worker = *static_cast<Worker*>(argument);
  while (worker.state != State::stopping) {
    worker.try_share();
    worker.waiter.wait_until([&] {
      const State state = worker.state;
      return state == State::offered || state == State::stopping;
    });
  }
  return nullptr;
}

// How many times this process and its ancestors have come out of fork() as the child. Reading it
// costs less than asking for the process's number in each job.
std::atomic<uint32_t> forks{0};

bool counts_forks() {
  static const bool registered = pthread_atfork(nullptr, nullptr, [] { ++forks; }) == 0;
  return registered;
}

}  // namespace

struct sureband_thread_pool {
  Worker workers[SUREBAND_MAX_THREADS];  // The first stands for the caller, and has no thread.
  Waiter caller;
  uint32_t threads = 1;
  uint32_t forks_at_start = forks;

  // A child of fork() has none of the workers, but its copies of their locks and condition
  // variables still wait for them, so it must touch none of those.
  [[nodiscard]] bool is_inherited() const { return forks != forks_at_start; }
};

namespace {

void run(void* context, Task task, void* work, uint32_t count) {
  auto& pool = *static_cast<sureband_thread_pool*>(context);
  if (pool.is_inherited()) {
    for (uint32_t part = 0; part < count; ++part) task(work, part);
    return;
  }
  const uint32_t shares = std::min(count, pool.threads);
  for (uint32_t i = shares; i-- > 0;) {
    Worker& worker = pool.workers[i];
    worker.first = i;
    worker.step = shares;
    worker.count = count;
    worker.task = task;
    worker.work = work;
    worker.state = State::offered;
    worker.waiter.wake();
  }
  // After its own share the caller takes any that is left, so a descheduled worker stalls nothing.
  for (uint32_t i = 0; i < shares; ++i) pool.workers[i].try_share();
  for (uint32_t i = 1; i < shares; ++i) {
    pool.caller.wait_until([&] { return pool.workers[i].state == State::idle; });
  }
}

}  // namespace

sureband_thread_pool* sureband_thread_pool_create(uint32_t threads) {
  if (threads < 1 || threads > SUREBAND_MAX_THREADS || !counts_forks()) return nullptr;
  auto* pool = new (std::nothrow) sureband_thread_pool;
  if (pool == nullptr) return nullptr;
  for (Worker& worker : pool->workers) worker.caller = &pool->caller;

  // Workers inherit this mask, which leaves the program's signals to its own threads.
  sigset_t blocked;
  sigset_t before;
  sigfillset(&blocked);
  for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL}) sigdelset(&blocked, fault);
  pthread_sigmask(SIG_SETMASK, &blocked, &before);
  for (; pool->threads < threads; ++pool->threads) {
    Worker& worker = pool->workers[pool->threads];
    if (pthread_create(&worker.thread, nullptr, serve, &worker) != 0) break;
  }
  pthread_sigmask(SIG_SETMASK, &before, nullptr);

  if (pool->threads == threads) return pool;
  sureband_thread_pool_destroy(pool);
  return nullptr;
}

sureband_executor sureband_thread_pool_executor(sureband_thread_pool* pool) {
  return {pool != nullptr ? run : nullptr, pool};
}

void sureband_thread_pool_destroy(sureband_thread_pool* pool) {
  if (pool == nullptr) return;
  // A new pool in its place has no workers to wait for, and runs no destructor of the old one.
  if (pool->is_inherited()) pool = new (pool) sureband_thread_pool;
  for (uint32_t i = 1; i < pool->threads; ++i) {
    Worker& worker = pool->workers[i];
    worker.state = State::stopping;
    worker.waiter.wake();
    pthread_join(worker.thread, nullptr);
  }
  delete pool;
}
