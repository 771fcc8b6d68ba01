#include "port/usable_cores.h"

#include <doctest/doctest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <numeric>

#include "sureband/thread_pool.h"

namespace sureband::detail {
namespace {

namespace fs = std::filesystem;

// A stand-in for the /proc and /sys of a machine with eight cores.
class Machine {
 public:
  Machine() : root_((fs::temp_directory_path() / "sureband-XXXXXX").string()) {
    REQUIRE(mkdtemp(root_.data()) != nullptr);
  }
  Machine(const Machine&) = delete;
  Machine& operator=(const Machine&) = delete;
  ~Machine() {
    std::error_code ignored;
    fs::remove_all(root_, ignored);
  }

  void write(const std::string& path, const std::string& text) const {
    fs::create_directories(fs::path(root_ + path).parent_path());
    std::ofstream(root_ + path) << text << '\n';
  }
  void set_capacities(const std::vector<int>& capacities) const {
    for (size_t cpu = 0; cpu < capacities.size(); ++cpu) {
      write("/sys/devices/system/cpu/cpu" + std::to_string(cpu) + "/cpu_capacity",
            std::to_string(capacities[cpu]));
    }
  }
  [[nodiscard]] uint32_t cores(const std::vector<int>& cpus = {0, 1, 2, 3, 4, 5, 6, 7}) const {
    return usable_cores(cpus, root_);
  }

 private:
  std::string root_;
};

TEST_CASE("with nothing known of them, all the allowed cores are usable") {
  const Machine machine;
  CHECK(machine.cores() == 8);
  CHECK(machine.cores({}) == 1);
  std::vector<int> many(200);
  std::iota(many.begin(), many.end(), 0);
  CHECK(machine.cores(many) == SUREBAND_MAX_THREADS);
  CHECK(sureband_usable_cores() >= 1);
}

TEST_CASE("the least quota of a cgroup and its parents holds, in whole cores") {
  const Machine machine;
  machine.write("/proc/self/cgroup", "0::/camera.slice/a job:1");
  const std::string job = "/sys/fs/cgroup/camera.slice/a job:1/cpu.max";
  for (const char* no_limit : {"max 100000", "", "100000", "100000 0", "-5 100000", "1600 100"}) {
    machine.write(job, no_limit);
    CHECK(machine.cores() == 8);
  }
  machine.write(job, "450000 100000");
  CHECK(machine.cores() == 4);
  machine.write("/sys/fs/cgroup/camera.slice/cpu.max", "100000 50000");
  CHECK(machine.cores() == 2);
  machine.write("/sys/fs/cgroup/cpu.max", "20000 100000");
  CHECK(machine.cores() == 1);
}

TEST_CASE("a container's quota is found under version 1 of cgroups, whose path is the host's") {
  const Machine machine;
  machine.write("/proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/docker/1f\n0::/");
  machine.write("/sys/fs/cgroup/cpu/other/cpu.cfs_period_us", "100000");
  machine.write("/sys/fs/cgroup/cpu/other/cpu.cfs_quota_us", "100000");
  machine.write("/sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000");
  machine.write("/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1");
  CHECK(machine.cores() == 8);
  machine.write("/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "300000");
  CHECK(machine.cores() == 3);
}

TEST_CASE("the slow cores of a big.LITTLE chip are left out, unless there are no others") {
  const Machine machine;
  machine.set_capacities({414, 414, 414, 414, 1024, 1024, 1024, 1024});
  CHECK(machine.cores() == 4);
  CHECK(machine.cores({0, 1, 2}) == 3);
  CHECK(machine.cores({0, 1, 6, 7}) == 2);
  machine.set_capacities({280, 280, 280, 640, 640, 640, 640, 1024});
  CHECK(machine.cores() == 5);
  machine.set_capacities({980, 980, 980, 980, 1024, 1024, 1024, 1024});
  CHECK(machine.cores() == 8);
}

}  // namespace
}  // namespace sureband::detail
