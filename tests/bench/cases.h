// Each of these adds its cases to Google Benchmark. report.py finds them by name.
#ifndef SUREBAND_TESTS_BENCH_CASES_H_
#define SUREBAND_TESTS_BENCH_CASES_H_

#include <benchmark/benchmark.h>

#include <map>
#include <string>

namespace sureband::bench {

// By a peer's name: a filter graph for FFmpeg, and name=value pairs for OpenCV.
using PeerSettings = std::map<std::string, std::string>;

// (sigma_s, sigma_r) in Table 3 of the paper.
inline constexpr std::pair<int, int> kPaperSigmas[] = {{2, 15}, {4, 20}, {3, 25},
                                                       {5, 30}, {3, 35}, {4, 40}};

inline std::string sigmas_name(int sigma_s, int sigma_r) {
  return "sigmas:" + std::to_string(sigma_s) + "," + std::to_string(sigma_r);
}

template <typename Body>
void add_case([[maybe_unused]] const std::string& name, [[maybe_unused]] const Body& body) {
#ifndef __clang_analyzer__  // It cannot see that Google Benchmark keeps and frees each case.
  benchmark::RegisterBenchmark(name.c_str(), body)->Unit(benchmark::kMillisecond)->UseRealTime();
#endif
}

void add_denoisers();
void add_kernels();
void add_peak();
// These two add nothing in a build without the peer.
void add_opencv_peers(const PeerSettings& settings);
void add_ffmpeg_peers(const PeerSettings& settings);

}  // namespace sureband::bench

#endif  // SUREBAND_TESTS_BENCH_CASES_H_
