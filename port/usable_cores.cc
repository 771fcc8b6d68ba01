#include "port/usable_cores.h"

#include <sched.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <numeric>
#include <thread>

#include "sureband/thread_pool.h"

namespace sureband::detail {
namespace {

constexpr int64_t kNoLimit = std::numeric_limits<int64_t>::max();

// Returns 0 where the stream has no number, as for a missing file or the word "max".
int64_t next_number(std::istream& text) {
  int64_t number = 0;
  return text >> number ? number : 0;
}

int64_t number_in(const std::string& path) {
  std::ifstream file(path);
  return next_number(file);
}

// A fraction of a core is dropped, since a thread for it would use up the quota early.
int64_t whole_cores(int64_t quota, int64_t period) {
  return quota > 0 && period > 0 ? quota / period : kNoLimit;
}

int64_t quota_of_group(const std::string& folder) {
  std::ifstream version_2(folder + "/cpu.max");
  if (const int64_t quota = next_number(version_2); quota > 0)
    return whole_cores(quota, next_number(version_2));
  return whole_cores(number_in(folder + "/cpu.cfs_quota_us"),
                     number_in(folder + "/cpu.cfs_period_us"));
}

// The least quota of this process's cgroup and those above it. In a container, the group's path may
// be the host's and not exist; the container's own quota is then found at the top.
int64_t cgroup_quota(const std::string& root) {
  int64_t least = kNoLimit;
  std::ifstream groups(root + "/proc/self/cgroup");
  // Each line is ID:CONTROLLERS:PATH, and version 2 names no controllers.
  for (std::string id, controllers, path; std::getline(groups, id, ':') &&
                                          std::getline(groups, controllers, ':') &&
                                          std::getline(groups, path);) {
    const bool has_cpu = ("," + controllers + ",").find(",cpu,") != std::string::npos;
    if (!has_cpu && !controllers.empty()) continue;
    const std::string mount = root + (has_cpu ? "/sys/fs/cgroup/cpu" : "/sys/fs/cgroup");
    for (size_t end = path.size(); end != std::string::npos; end = path.rfind('/')) {
      path.resize(end);
      least = std::min(least, quota_of_group(mount + path));
    }
  }
  return least;
}

// Leaves out the slowest kind of core if it is far behind the fastest. A chip with three kinds
// keeps its middle ones, which outnumber its one or two best.
int64_t fast_cores(const std::vector<int>& cpus, const std::string& root) {
  const std::string folder = root + "/sys/devices/system/cpu/cpu";
  std::vector<int64_t> capacities(cpus.size());
  std::transform(cpus.begin(), cpus.end(), capacities.begin(), [&](int cpu) {
    return number_in(folder + std::to_string(cpu) + "/cpu_capacity");
  });
  std::sort(capacities.begin(), capacities.end());
  const auto all = static_cast<int64_t>(capacities.size());
  if (all == 0 || capacities.front() <= 0 || capacities.front() > capacities.back() / 3 * 2)
    return all;
  return all - std::count(capacities.begin(), capacities.end(), capacities.front());
}

std::vector<int> allowed_cpus() {
  std::vector<int> cpus;
#ifdef __linux__
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
    for (size_t cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
      if (CPU_ISSET(cpu, &allowed)) cpus.push_back(static_cast<int>(cpu));
    }
    return cpus;
  }
#endif
  cpus.resize(std::thread::hardware_concurrency());
  std::iota(cpus.begin(), cpus.end(), 0);
  return cpus;
}

}  // namespace

uint32_t usable_cores(const std::vector<int>& cpus, const std::string& root) {
  return static_cast<uint32_t>(std::clamp<int64_t>(
      std::min(fast_cores(cpus, root), cgroup_quota(root)), 1, SUREBAND_MAX_THREADS));
}

}  // namespace sureband::detail

uint32_t sureband_usable_cores() {
  return sureband::detail::usable_cores(sureband::detail::allowed_cpus(), "");
}
