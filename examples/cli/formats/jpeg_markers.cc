#include "examples/cli/formats/jpeg_markers.h"

#include "examples/cli/formats/exif.h"
#include "examples/cli/formats/tiff/structure.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

constexpr int kFirstApplicationMarker = 0xE0;
constexpr int kListMarker = 0xE2;  // The ICC profile uses it too.
constexpr int kIptcMarker = 0xED;
constexpr int kCommentMarker = 0xFE;
constexpr std::string_view kListPrefix("MPF\0", 4);

// Where the multi-picture segment's TIFF structure is, if there is one.
std::string_view find_picture_list(std::string_view picture) {
  const auto byte = [&](size_t i) { return static_cast<uint8_t>(picture[i]); };
  constexpr int kStartOfScan = 0xDA;
  for (size_t at = 2; at + 4 <= picture.size() && byte(at + 1) != kStartOfScan;) {
    if (byte(at) != 0xFF || byte(at + 1) == 0xFF) {
      ++at;  // Padding.
      continue;
    }
    const size_t length = size_t{byte(at + 2)} << 8 | byte(at + 3);
    const std::string_view segment = picture.substr(at + 4, length - 2);
    if (byte(at + 1) == kListMarker && starts_with(segment, kListPrefix)) {
      return segment.substr(kListPrefix.size());
    }
    at += 2 + length;
  }
  return {};
}

}  // namespace

void interpret_jpeg_markers(Metadata& metadata) {
  bool lists_pictures = false;
  for (const auto& [marker, bytes] : metadata.jpeg.markers) {
    if (marker == kExifMarker && starts_with(bytes, kExifPrefix)) {
      if (metadata.exif.empty()) metadata.exif = bytes.substr(kExifPrefix.size());
    } else if (marker == kExifMarker && starts_with(bytes, "http://ns.adobe.com/")) {
      metadata.lose(Occasion::other_type, "XMP data");
    } else if (marker == kIptcMarker) {
      metadata.lose(Occasion::other_type, "IPTC data");
    } else if (marker == kListMarker) {
      lists_pictures = lists_pictures || starts_with(bytes, kListPrefix);
    } else if (marker != kFirstApplicationMarker && marker != kCommentMarker &&
               !starts_with(bytes, "Adobe")) {
      metadata.lose(Occasion::other_type,
                    "APP" + std::to_string(marker - kFirstApplicationMarker) + " segment");
    }
  }
  metadata.orientation = exif_orientation(metadata.exif);
  if (!starts_with(metadata.trailer, "\xFF\xD8\xFF") || lists_pictures) return;
  metadata.warn(Occasion::same_type, "the pictures after the first are copied, not denoised");
}

uint64_t picture_list_reach(std::string_view picture) {
  const std::string_view list = find_picture_list(picture);
  return list.empty() ? 0 : picture.size() - static_cast<size_t>(list.data() - picture.data());
}

bool mend_picture_list(std::string& picture, uint64_t old_reach) {
  const std::string_view list = find_picture_list(picture);
  if (list.empty()) return true;
  const auto list_start = static_cast<size_t>(list.data() - picture.data());
  const tiff::Structure structure(list);
  if (old_reach == 0 || structure.directories().empty()) return false;
  constexpr uint32_t kPicturesTag = 0xB002;
  const tiff::Entry* pictures = structure.directories()[0].find(kPicturesTag);
  if (pictures == nullptr) return true;
  // Each has its attributes, its size, and its offset from the list (0 for this picture).
  constexpr uint64_t kRecordBytes = 16;
  const auto put = [&](uint64_t at, uint64_t value) {
    structure.encode(value, 4).copy(&picture[list_start + static_cast<size_t>(at)], 4);
  };
  for (uint64_t at = pictures->value.offset; at + kRecordBytes <= pictures->value.end();
       at += kRecordBytes) {
    const uint64_t offset = structure.load(at + 8, 4);
    if (offset != 0) {
      put(at + 8, offset + (picture.size() - list_start) - old_reach);
    } else if (at == pictures->value.offset) {
      put(at + 4, picture.size());
    }
  }
  return pictures->value.bytes != 0;
}

}  // namespace sureband::cli
