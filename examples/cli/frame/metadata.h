// What a file holds besides its samples, on its way from a reader to a writer.
#ifndef SUREBAND_EXAMPLES_CLI_FRAME_METADATA_H_
#define SUREBAND_EXAMPLES_CLI_FRAME_METADATA_H_

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "examples/cli/frame/sensor_tags.h"
#include "examples/cli/frame/video_tags.h"

namespace sureband::cli {

// A PNG chunk or a JPEG marker that is copied unread.
template <typename Name>
struct Block {
  Name name;
  std::string bytes;
};

using ColourTable = std::vector<std::array<uint8_t, 3>>;

// How the type of the output relates to that of the input.
enum class Occasion : uint8_t { always, same_type, other_type };

struct Warning {
  Occasion occasion;
  std::string text;
};

struct Metadata {
  void warn(Occasion occasion, std::string text) {
    warnings.push_back({occasion, std::move(text)});
  }
  void lose(Occasion occasion, const std::string& what) {
    warn(occasion, "cannot keep the " + what);
  }

  std::vector<Warning> warnings;

  // What the samples mean.
  double origin = 0;         // Add this to a float to get the number in the file.
  ColourTable colour_table;  // For showing grey levels.
  std::optional<SensorTags> sensor;
  float black_level = 0;      // As the denoiser took it, for a new DNG file.
  float noise_reduction = 0;  // From 0 for none to 1 for all that is useful, for any DNG file.

  // In a stack with several channels or slices, the frames that show the same one share a number.
  uint64_t series = 0;
  bool ends_series = false;  // True only if it is known that no later frame has that number.

  // Kept from one type of file to another.
  std::string icc_profile;
  std::string exif;          // From its TIFF header on.
  uint16_t orientation = 0;  // As Exif and TIFF number it, 1 to 8; 0 if not stated.
  bool premultiplied = false;
  VideoTags video;

  // Kept within a type. TIFF and DNG need none of this: their writer edits the input's bytes.
  std::string trailer;   // What follows the end of a PNG, JPEG or WebP picture.
  std::string bmp_file;  // Whole, since the writers of these two put the new samples into it.
  std::string webp_file;
  struct {
    std::vector<Block<std::string>> chunks;  // In order. An empty IDAT stands for the samples.
    bool interlaced = false;
    // If alpha stands for one transparent colour: that colour, and the depth that it has.
    std::vector<uint32_t> transparent_colour;
    uint32_t transparent_bits = 0;
  } png;
  struct {
    bool was_read = false;  // Then the markers are complete, and the encoder adds none.
    std::vector<Block<int>> markers;
    struct Component {
      int id, sampling_x, sampling_y;
    };
    std::vector<Component> components;
    bool rgb = false;  // Rather than YCbCr.
    bool progressive = false;
    bool arithmetic = false;
    unsigned restart_interval = 0;
    uint64_t list_reach = 0;  // From any list of appended pictures to the trailer.
  } jpeg;
  struct {
    std::string comments;  // Whole lines.
    bool plain = false;
    bool grey = false;  // A PGM file, even if its maxval is 1.
    float scale = -1;   // PFM's: negative for little-endian.
  } netpbm;
  std::string y4m_stream_header;  // Whole lines, with their ends.
  std::string y4m_frame_header;
};

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_FRAME_METADATA_H_
