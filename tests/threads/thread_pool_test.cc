#include "sureband/thread_pool.h"

#include <doctest/doctest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <memory>
#include <ostream>
#include <thread>
#include <vector>

#include "tests/port/workload.h"

namespace sureband {
namespace {

using Pool = std::unique_ptr<sureband_thread_pool, void (*)(sureband_thread_pool*)>;

Pool make_pool(uint32_t threads) {
  return {sureband_thread_pool_create(threads), sureband_thread_pool_destroy};
}

template <typename Task>
void run(const Pool& pool, uint32_t count, Task task) {
  const sureband_executor executor = sureband_thread_pool_executor(pool.get());
  executor.run(
      executor.context, [](void* work, uint32_t index) { (*static_cast<Task*>(work))(index); },
      &task, count);
}

// Long enough for a spinning thread to go to sleep. No result depends on it.
void outlast_spinning() { std::this_thread::sleep_for(std::chrono::milliseconds(3)); }

TEST_CASE("a pool is refused outside the limits, and null is harmless") {
  CHECK(make_pool(0) == nullptr);
  CHECK(make_pool(SUREBAND_MAX_THREADS + 1) == nullptr);
  CHECK(make_pool(SUREBAND_MAX_THREADS) != nullptr);
  CHECK((sureband_thread_pool_executor(nullptr).run == nullptr));
  sureband_thread_pool_destroy(nullptr);
}

TEST_CASE("every part runs once, and its writes are seen when run returns") {
  constexpr int kRounds = 2000;
  for (const uint32_t threads : {1U, 2U, 5U}) {
    const Pool pool = make_pool(threads);
    for (const uint32_t count : {0U, 1U, 2U, 5U, 13U}) {
      std::vector<int> runs(count);
      int wrong_rounds = 0;
      for (int round = 1; round <= kRounds; ++round) {
        run(pool, count, [&](uint32_t index) { ++runs.at(index); });
        wrong_rounds += runs == std::vector<int>(count, round) ? 0 : 1;
      }
      CHECK(wrong_rounds == 0);
    }
  }
}

TEST_CASE("sleeping threads wake, and each keeps to its own part") {
  constexpr uint32_t kThreads = 3;
  const Pool pool = make_pool(kThreads);
  std::vector<std::thread::id> first_round;
  for (int round = 0; round < 4; ++round) {
    outlast_spinning();
    std::atomic<uint32_t> started{0};
    std::vector<std::thread::id> ids(kThreads);
    run(pool, kThreads, [&](uint32_t index) {
      // No part ends before all have begun, so the caller cannot take over another's.
      for (++started; started < kThreads;) std::this_thread::yield();
      if (index > 0) outlast_spinning();
      ids[index] = std::this_thread::get_id();
    });
    if (round == 0) first_round = ids;
    CHECK(ids[0] == std::this_thread::get_id());
    CHECK(std::count(ids.begin(), ids.end(), std::thread::id()) == 0);
    CHECK(ids == first_round);
  }
}

TEST_CASE("a child of fork() can use and destroy the pool, and so can its parent") {
  Pool pool = make_pool(3);
  const auto runs_every_part = [&] {
    int runs[5] = {};
    for (int round = 0; round < 3; ++round) {
      outlast_spinning();
      run(pool, 5, [&](uint32_t index) { ++runs[index]; });
    }
    return std::count(runs, runs + 5, 3) == 5;
  };
  REQUIRE(runs_every_part());
  outlast_spinning();
  const pid_t child = fork();
  if (child == 0) {
    alarm(120);  // Turns a hang into a failure.
    const bool ran = runs_every_part();
    pool.reset();
    _exit(ran ? 0 : 1);
  }
  int status = -1;
  REQUIRE(waitpid(child, &status, 0) == child);
  CHECK(status == 0);
  CHECK(runs_every_part());
}

// Runs parts on a pool, and notes the most that it was given at once.
struct CountingExecutor {
  static void run(void* context, void (*task)(void*, uint32_t), void* work, uint32_t count) {
    auto& self = *static_cast<CountingExecutor*>(context);
    self.most_parts = std::max(self.most_parts, count);
    self.pool.run(self.pool.context, task, work, count);
  }

  sureband_executor pool;
  uint32_t most_parts = 0;
};

// Returns whether the work was split at all.
bool compare_with_one_thread(const Pool& pool, Config config) {
  workload::Rig alone(config);
  CountingExecutor executor{sureband_thread_pool_executor(pool.get())};
  config.threads = 3;
  config.executor = {CountingExecutor::run, &executor};
  workload::Rig pooled(config);
  for (int frame = 0; frame < std::max(2, workload::frames_of(config)); ++frame) {
    pooled.run();
    if (executor.most_parts < 2) return false;
    CHECK(pooled.output == alone.run());
    pooled.next_frame();
    alone.next_frame();
  }
  return true;
}

// A frame that is too small for its borders runs as one part, so each grows until it is split:
// by rows in the live preset, and by columns in the others.
void compare_jobs(bool temporal, uint32_t height) {
  const Pool pool = make_pool(3);
  for (workload::Job& job : workload::jobs(SUREBAND_TEST_EMULATED ? 200 : 680, height)) {
    CAPTURE(job.name);
    Config& config = job.config;
    if (config.temporal != temporal) continue;
    uint32_t& size = config.preset == Preset::live ? config.height : config.width;
    while (!compare_with_one_thread(pool, config)) {
      size += 128;
      REQUIRE(size < 1200);
    }
  }
}

TEST_CASE("a pool gives the same stills as one thread") { compare_jobs(false, 24); }

// Three rows of motion blocks.
TEST_CASE("a pool gives the same video as one thread") { compare_jobs(true, 40); }

TEST_CASE("denoisers run side by side without sharing anything") {
  const Config config{64, 32};
  workload::Rig expected(config);
  std::vector<uint8_t> outputs[2];
  std::thread other([&] { outputs[0] = workload::Rig(config).run(); });
  outputs[1] = workload::Rig(config).run();
  other.join();
  CHECK(outputs[0] == expected.run());
  CHECK(outputs[1] == outputs[0]);
}

}  // namespace
}  // namespace sureband
