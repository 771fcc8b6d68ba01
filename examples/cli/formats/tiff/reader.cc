// The pictures of a TIFF or DNG file, with what must be said when they go to another file.
#include <utility>

#include "examples/cli/formats/codec.h"
#include "examples/cli/formats/tiff/pages.h"

namespace sureband::cli {
namespace tiff {
namespace {

// The tags that a user would miss in a file of another type.
constexpr std::pair<uint32_t, const char*> kNotableTags[] = {
    {TIFFTAG_EXIFIFD, "Exif data"},  {TIFFTAG_GPSIFD, "GPS position"},
    {TIFFTAG_XMLPACKET, "XMP data"}, {TIFFTAG_RICHTIFFIPTC, "IPTC data"},
    {33922, "GeoTIFF position"},     {34264, "GeoTIFF position"},
    {50839, "ImageJ metadata"},      {TIFFTAG_DNGVERSION, "DNG tags"}};

void read_metadata(const Pages& pages, const Page& page, Metadata& metadata) {
  const Structure& structure = pages.structure();
  // A DNG describes itself in its first directory, wherever its raw picture is.
  const Directory& directory = structure.is_dng() ? structure.directories()[0] : page.directory();
  metadata.icc_profile = structure.bytes(directory, TIFFTAG_ICCPROFILE);
  const uint64_t orientation = structure.whole(directory, TIFFTAG_ORIENTATION, 0);
  metadata.orientation = orientation <= 8 ? static_cast<uint16_t>(orientation) : 0;
  metadata.premultiplied =
      page.shape().has_alpha() &&
      structure.whole(directory, TIFFTAG_EXTRASAMPLES, 0) == EXTRASAMPLE_ASSOCALPHA;
  for (const auto& [tag, name] : kNotableTags) {
    if (directory.has(tag)) metadata.lose(Occasion::other_type, name);
  }
  if (directory.has(TIFFTAG_COLORMAP) && !page.is_expanded() && metadata.colour_table.empty()) {
    metadata.lose(Occasion::other_type, "colour table");
  }
  if (page.frame_count() < page.storage().samples && !page.shape().is_rgb() &&
      !page.shape().has_alpha()) {
    metadata.lose(Occasion::other_type, "alpha channel");
  }
  if (directory.has(TIFFTAG_SUBIFD) && !structure.is_dng()) {
    metadata.lose(Occasion::other_type, "pictures in SubIFDs");
    metadata.warn(Occasion::same_type, "the pictures in SubIFDs are copied, not denoised");
  }
}

class TiffReader final : public Reader {
 public:
  explicit TiffReader(std::string_view bytes) : pages_(bytes) {}

  bool read(Frame& frame) override {
    if (page_ == nullptr || next_frame_ == page_->frame_count()) {
      page_ = pages_.next();
      next_frame_ = 0;
    }
    if (page_ == nullptr) return false;
    is_one_frame_ = pages_.is_single() && page_->frame_count() == 1;
    frame.metadata() = {};
    page_->read(next_frame_++, frame);
    read_metadata(pages_, *page_, frame.metadata());
    if (!std::exchange(started_, true) && pages_.has_joined_file()) {
      frame.metadata().warn(Occasion::always, kJoinedFilesWarning);
    }
    return true;
  }

  [[nodiscard]] std::string_view original() const override { return pages_.structure().file(); }
  [[nodiscard]] bool original_is_one_frame() const override { return is_one_frame_; }

 private:
  Pages pages_;
  Page* page_ = nullptr;
  size_t next_frame_ = 0;
  bool started_ = false;
  bool is_one_frame_ = false;
};

}  // namespace
}  // namespace tiff

std::unique_ptr<Reader> tiff_reader(Input& input) {
  return std::make_unique<tiff::TiffReader>(input.read_rest());
}

}  // namespace sureband::cli
