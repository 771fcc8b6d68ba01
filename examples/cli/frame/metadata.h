// What a file holds besides its samples, on its way from a reader to a writer.
#ifndef SUREBAND_EXAMPLES_CLI_FRAME_METADATA_H_
#define SUREBAND_EXAMPLES_CLI_FRAME_METADATA_H_

#include <cstdint>
#include <string>
#include <vector>

namespace sureband::cli {

// A PNG chunk or a JPEG marker that is copied unread.
template <typename Name>
struct Block {
  Name name;
  std::string bytes;
};

struct Metadata {
  // Kept from one type of file to another.
  std::string icc_profile;
  std::string exif;          // From its TIFF header on.
  uint16_t orientation = 0;  // As Exif and TIFF number it, 1 to 8; 0 if not stated.
  bool premultiplied = false;

  // Kept within a type.
  std::vector<Block<std::string>> png_chunks;
  struct {
    std::vector<Block<int>> markers;
    int luma_sampling[2] = {1, 1};
    uint8_t density_unit = 0;
    uint16_t density[2] = {1, 1};
  } jpeg;
  struct {
    bool big = false;
    uint16_t compression = 0;
    uint16_t resolution_unit = 0;
    float resolution[2] = {};
    std::vector<Block<uint32_t>> texts;
  } tiff;
  float pfm_scale = 1;
  std::string y4m_stream_header;  // Whole lines, with their ends.
  std::string y4m_frame_header;
};

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_FRAME_METADATA_H_
