// Usage: sureband_bench [--peer=NAME=SETTINGS]... [Google Benchmark's options]
#include <cstdio>

#include "sureband/sureband.hpp"
#include "tests/bench/cases.h"

namespace {

// What tests/bench/quality finds on Set12 at the benchmark's noise level.
sureband::bench::PeerSettings default_settings() {
  return {
      {"opencv_bilateral", "d=7:color=72.9:space=1.25"},
      {"opencv_nlm", "h=34:patch=3:search=9"},
      {"ffmpeg_bilateral", "bilateral=sigmaS=4:sigmaR=0.37"},
      {"ffmpeg_hqdn3d", "hqdn3d=luma_spatial=75:luma_tmp=0.001"},
      {"ffmpeg_nlmeans", "nlmeans=s=20.4:p=7:r=7"},
      {"ffmpeg_bm3d",
       "split[a][b];[a]bm3d=sigma=132:bstep=2:group=1:hdthr=2.1[basic];"
       "[b][basic]bm3d=sigma=132:bstep=2:group=1:estim=final:ref=1"},
  };
}

bool read_peer_option(const std::string& option, sureband::bench::PeerSettings& settings) {
  for (auto& [name, value] : settings) {
    const std::string prefix = "--peer=" + name + "=";
    if (option.compare(0, prefix.size(), prefix) == 0) {
      value = option.substr(prefix.size());
      return true;
    }
  }
  return false;
}

}  // namespace

int main(int argc, char** argv) {
  using namespace sureband::bench;
  benchmark::Initialize(&argc, argv);
  PeerSettings settings = default_settings();
  for (int i = 1; i < argc; ++i) {
    if (!read_peer_option(argv[i], settings)) {
      std::fprintf(stderr, "%s: not an option, nor --peer=NAME=SETTINGS of a known peer\n",
                   argv[i]);
      return 2;
    }
  }
  benchmark::AddCustomContext("simd", sureband::simd_target(0));
  add_denoisers();
  add_opencv_peers(settings);
  add_ffmpeg_peers(settings);
  add_peak();
  add_kernels();
  const size_t cases_run = benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
  return cases_run > 0 ? 0 : 1;
}
