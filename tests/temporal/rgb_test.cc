// RGB is filtered on one of two luma axes, and a history must outlive a change between them.
#include <cmath>

#include "tests/temporal/film.h"

namespace sureband::test {
namespace {

TEST_CASE("a history of RGB is kept when the noise calls for the other luma") {
  const Picture scene = still_scene();
  const Picture tint = still_scene(2);
  // Alpha has no history, and must be passed over.
  Frame clean("rgba", kFilmWidth, kFilmHeight);
  // Green against magenta is what the two lumas disagree on.
  clean.fill([&](const Site& site) {
    return std::round(40 + 0.6F * (site.component == 1 ? tint : scene).at(site.x, site.y));
  });
  const auto last_error = [&](float last_chroma_sigma) {
    Config config = with_history(grey(Preset::fast, kFilmSigma, kFilmWidth, kFilmHeight));
    config.format = clean.geometry().format;
    Session session(config);
    Random random(1);
    Frame frame = clean;
    constexpr int kLast = 6;
    for (int t = 0; t <= kLast; ++t) {
      config.noise.component_sigma[1] = t == kLast ? last_chroma_sigma : 0;
      REQUIRE(session.denoiser.set_noise(config.noise).ok());
      frame.fill([&](const Site& site) {
        return std::round(clean.get(site) +
                          (site.component < 3 ? kFilmSigma * random.normal() : 0));
      });
      frame = session.process(frame);
    }
    double sum = 0;
    clean.for_each_site(
        [&](const Site& site) { sum += std::pow(frame.get(site) - clean.get(site), 2); });
    return sum;
  };
  // Only noise that is alike on all three axes is filtered on the mean of the channels.
  CHECK(last_error(1.3F * kFilmSigma) < 1.15 * last_error(kFilmSigma));
}

}  // namespace
}  // namespace sureband::test
