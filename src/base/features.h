// Parts that a build may leave out to save flash.
#ifndef SUREBAND_SRC_BASE_FEATURES_H_
#define SUREBAND_SRC_BASE_FEATURES_H_

#ifndef SUREBAND_WITH_FLOAT_PRESETS
#define SUREBAND_WITH_FLOAT_PRESETS 1
#endif
#ifndef SUREBAND_WITH_PAPER
#define SUREBAND_WITH_PAPER 1
#endif
#ifndef SUREBAND_WITH_LARGE_PRESETS
#define SUREBAND_WITH_LARGE_PRESETS 1
#endif
#ifndef SUREBAND_WITH_ALL_FORMATS
#define SUREBAND_WITH_ALL_FORMATS 1
#endif
#ifndef SUREBAND_WITH_METER
#define SUREBAND_WITH_METER 1
#endif
#ifndef SUREBAND_WITH_DEFECTS
#define SUREBAND_WITH_DEFECTS 1
#endif
#ifndef SUREBAND_WITH_MOTION
#define SUREBAND_WITH_MOTION 1
#endif
#ifndef SUREBAND_WITH_LIVE_MOTION
#define SUREBAND_WITH_LIVE_MOTION (SUREBAND_WITH_ALL_FORMATS || SUREBAND_WITH_METER)
#endif
#ifndef SUREBAND_WITH_LIVE_COARSE
#define SUREBAND_WITH_LIVE_COARSE 1
#endif

namespace sureband::detail {

inline constexpr bool kWithFloatPresets = SUREBAND_WITH_FLOAT_PRESETS != 0;
inline constexpr bool kWithPaper = SUREBAND_WITH_PAPER != 0;
inline constexpr bool kWithMeter = SUREBAND_WITH_METER != 0;
inline constexpr bool kWithDefects = SUREBAND_WITH_DEFECTS != 0;
inline constexpr bool kWithLargePresets = SUREBAND_WITH_LARGE_PRESETS != 0;
// False in a build for 8-bit grey alone.
inline constexpr bool kAllFormats = SUREBAND_WITH_ALL_FORMATS != 0;
inline constexpr bool kWithMotion = SUREBAND_WITH_MOTION != 0;
inline constexpr bool kWithLiveMotion = SUREBAND_WITH_LIVE_MOTION != 0;
// The live preset has no coarse scale for grey pictures, so a grey-only build leaves it out.
inline constexpr bool kWithLiveCoarse = SUREBAND_WITH_LIVE_COARSE != 0 && kAllFormats;

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_BASE_FEATURES_H_
