#include "tests/bench/cases.h"

#ifdef SUREBAND_BENCH_OPENCV

#include <cstdio>
#include <opencv2/imgproc.hpp>
#include <opencv2/photo.hpp>

#include "tests/bench/scene.h"

namespace sureband::bench {
namespace {

bool apply(const std::string& settings, const cv::Mat& input, cv::Mat& output) {
  int size = 0;
  int search = 0;
  float strength = 0;
  float space = 0;
  if (std::sscanf(settings.c_str(), "d=%d:color=%f:space=%f", &size, &strength, &space) == 3) {
    cv::bilateralFilter(input, output, size, strength, space);
    return true;
  }
  if (std::sscanf(settings.c_str(), "h=%f:patch=%d:search=%d", &strength, &size, &search) == 3) {
    cv::fastNlMeansDenoising(input, output, strength, size, search);
    return true;
  }
  return false;
}

void add(const std::string& name, const std::string& settings) {
  add_case(name, [settings](benchmark::State& state) {
    const cv::Mat input(kHeight, kWidth, CV_8U, const_cast<uint8_t*>(noisy_grey().data()));
    cv::Mat output = input.clone();
    while (state.KeepRunning()) {
      if (!apply(settings, input, output)) return state.SkipWithError("unreadable settings");
    }
    state.counters["psnr"] = psnr(output.data, kWidth);
    state.SetLabel(settings);
  });
}

}  // namespace

void add_opencv_peers(const PeerSettings& settings) {
  cv::setNumThreads(1);
  benchmark::AddCustomContext("OpenCV", cv::getVersionString());
  for (const char* name : {"opencv_bilateral", "opencv_nlm"}) add(name, settings.at(name));
  for (const auto& [sigma_s, sigma_r] : kPaperSigmas) {
    add("opencv_bilateral/" + sigmas_name(sigma_s, sigma_r),
        cv::format("d=%d:color=%d:space=%d", 6 * sigma_s + 1, sigma_r, sigma_s));
  }
}

}  // namespace sureband::bench

#else

void sureband::bench::add_opencv_peers(const PeerSettings& /*settings*/) {}

#endif
