#include "src/stream/presets.h"

#include "src/base/features.h"
#include "src/filter/bilateral.h"
#include "src/filter/guided.h"
#include "src/filter/patch.h"
#include "src/filter/spectral.h"

namespace sureband::detail {
namespace {

// Latency is the band less one, plus the widest reach, the weights' lag and the polish's reach:
// 3 + 4 + 0 + 1 rows here.
constexpr GuidedSettings kFastBilateral{{3, 1}, kBinomialGuide, 5, 2.4F};
constexpr SpectralSettings kFastSpectral{4, 2.1F, 3.6F};
constexpr Recipe kFast{{128, 4},
                       {4, 0, 0.6F, 0.3F, 15},
                       {1, 0.3F, 0.3F, 0},
                       2,
                       {{"rbf", &kGuidedFilter, &kFastBilateral, 0.6F},
                        {"dct4", &kSpectralFilter, &kFastSpectral, 0.4F}}};

// 15 + 7 + 8 + 3 rows.
constexpr GuidedSettings kBalancedBilateral{{3, 1}, kBinomialGuide, 1.7F, 2};
constexpr SpectralSettings kBalancedSpectral{8, 2.25F, 3.8F};
constexpr Recipe kBalanced{{320, 16},
                           {8, 1, 0.5F, 0.2F, 8},
                           {3, 0.3F, 1, 0.3F},
                           2,
                           {{"rbf", &kGuidedFilter, &kBalancedBilateral, 0.4F},
                            {"dct8", &kSpectralFilter, &kBalancedSpectral, 0.6F}}};

// 31 + 15 + 16 + 2 rows.
constexpr PatchSettings kNearPatches{{6, 6}, false, 0.5F, 0.62F, 2.05F, 0.3F, 7};
constexpr PatchSettings kFarPatches{{9, 2}, true, 1, 0.62F, 2.15F, 0.6F, 12};
constexpr SpectralSettings kBestSpectral{16, 2.4F, 3.4F};
constexpr GuidedSettings kBestBilateral{{3, 3}, kBinomialGuide, 1.35F, 2};
constexpr Recipe kBest{{320, 32},
                       {8, 2, 0.7F, 0.4F, 20},
                       {2, 0.19F, 0.3F, 0.6F},
                       4,
                       {{"patch", &kPatchFilter, &kNearPatches, 0.1F},
                        {"guided-patch", &kPatchFilter, &kFarPatches, 0.3F},
                        {"dct16", &kSpectralFilter, &kBestSpectral, 0.5F},
                        {"rbf", &kGuidedFilter, &kBestBilateral, 0.1F}}};

constexpr FieldSettings kPaperField{16, 1, 0.4F, 0.3F, 15};
constexpr Recipe kWeighted{
    {},
    kPaperField,
    {},
    2,
    {{"sbf", &kBilateralFilter, nullptr, 0.3F}, {"rbf", &kBilateralFilter, nullptr, 0.7F}}};
constexpr Recipe kStandard{{}, kPaperField, {}, 1, {{"sbf", &kBilateralFilter, nullptr, 1}}};
constexpr Recipe kRobust{{}, kPaperField, {}, 1, {{"rbf", &kBilateralFilter, nullptr, 1}}};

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
