#include "src/stream/presets.h"

#include "src/base/features.h"
#include "src/filter/bilateral.h"
#include "src/filter/guided.h"
#include "src/filter/patch.h"
#include "src/filter/spectral.h"

namespace sureband::detail {
namespace {

constexpr GuideKernel kBinomial{1, 0.5F};

// Each preset's band, reach and lag add up to its latency: 3 + 4 + 0 rows here.
constexpr GuidedSettings kFastBilateral{3, 1, kBinomial, 2.5F, 2.0F};
constexpr SpectralSettings kFastSpectral{4, 2.2F, 4.0F};
constexpr Recipe kFast{{192, 4},
                       {4, 0, 0.75F, 15},
                       2,
                       {{"rbf", &kGuidedFilter, &kFastBilateral, 0.5F},
                        {"dct4", &kSpectralFilter, &kFastSpectral, 0.5F}}};

// 15 + 7 + 16 rows.
constexpr GuidedSettings kBalancedBilateral{3, 1, kBinomial, 2.5F, 2.0F};
constexpr SpectralSettings kBalancedSpectral{8, 2.2F, 3.8F};
constexpr Recipe kBalanced{{320, 16},
                           {8, 1, 0.5F, 15},
                           2,
                           {{"rbf", &kGuidedFilter, &kBalancedBilateral, 0.35F},
                            {"dct8", &kSpectralFilter, &kBalancedSpectral, 0.65F}}};

// 31 + 15 + 16 rows.
constexpr PatchSettings kSmallPatches{2, 5, 5, 0.5F, 0.5F, 5};
constexpr PatchSettings kLargePatches{3, 9, 3, 0.35F, 0.5F, 7};
constexpr SpectralSettings kBestSmallSpectral{8, 2.2F, 3.8F};
constexpr SpectralSettings kBestLargeSpectral{16, 2.2F, 3.8F};
constexpr Recipe kBest{{320, 32},
                       {8, 2, 0.65F, 15},
                       4,
                       {{"patch5", &kPatchFilter, &kSmallPatches, 0.3F},
                        {"patch7", &kPatchFilter, &kLargePatches, 0.3F},
                        {"dct8", &kSpectralFilter, &kBestSmallSpectral, 0.2F},
                        {"dct16", &kSpectralFilter, &kBestLargeSpectral, 0.2F}}};

constexpr FieldSettings kPaperField{16, 1, 0.4F, 15};
constexpr Recipe kWeighted{
    {},
    kPaperField,
    2,
    {{"sbf", &kBilateralFilter, nullptr, 0.3F}, {"rbf", &kBilateralFilter, nullptr, 0.7F}}};
constexpr Recipe kStandard{{}, kPaperField, 1, {{"sbf", &kBilateralFilter, nullptr, 1}}};
constexpr Recipe kRobust{{}, kPaperField, 1, {{"rbf", &kBilateralFilter, nullptr, 1}}};

}  // namespace

const Recipe* recipe_for(Preset preset, Filter filter) {
  if (preset == Preset::fast) return &kFast;
  if (preset == Preset::paper) {
    if (!kWithPaper) return nullptr;
    return filter == Filter::wbf ? &kWeighted : filter == Filter::sbf ? &kStandard : &kRobust;
  }
  if (!kWithLargePresets) return nullptr;
  return preset == Preset::balanced ? &kBalanced : &kBest;
}

}  // namespace sureband::detail
