// How many threads can share a frame without one of them holding up the rest. Each gets an equal
// part and spins while it waits, so a thread that is throttled, or on a slow core, slows them all.
#ifndef SUREBAND_PORT_USABLE_CORES_H_
#define SUREBAND_PORT_USABLE_CORES_H_

#include <cstdint>
#include <string>
#include <vector>

namespace sureband::detail {

// How many of the CPUs with these numbers are worth a thread: at least 1. Linux's /proc and /sys
// are read under `root`, and a file that is missing sets no limit.
uint32_t usable_cores(const std::vector<int>& cpus, const std::string& root);

}  // namespace sureband::detail

#endif  // SUREBAND_PORT_USABLE_CORES_H_
