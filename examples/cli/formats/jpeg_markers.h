// A JPEG file's application segments and comments, and what follows its picture.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_JPEG_MARKERS_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_JPEG_MARKERS_H_

#include <cstddef>
#include <string>
#include <string_view>

#include "examples/cli/frame/metadata.h"

namespace sureband::cli {

inline constexpr int kExifMarker = 0xE1;
inline constexpr std::string_view kExifPrefix("Exif\0\0", 6);
inline constexpr size_t kMaxMarkerBytes = 65533;

// Takes from the markers and the trailer what other types of file can hold, and names the rest.
void interpret_jpeg_markers(Metadata& metadata);

// Cameras append previews, gain maps and depth maps, and list their offsets in a multi-picture
// segment. This is the distance from that list to the end of the picture, or 0 if there is none.
uint64_t picture_list_reach(std::string_view picture);
// Mends the list after that distance has changed. False if the list is damaged.
bool mend_picture_list(std::string& picture, uint64_t old_reach);

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_JPEG_MARKERS_H_
