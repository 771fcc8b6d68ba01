// The pictures of a TIFF or DNG file, with what must be said when they go to another file.
#include <map>
#include <utility>

#include "examples/cli/formats/codec.h"
#include "examples/cli/formats/tiff/description.h"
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

// CinemaDNG's.
Ratio frame_rate_of(const Structure& structure, const Directory& directory) {
  constexpr uint32_t kFrameRateTag = 51044;
  const Entry* entry = directory.find(kFrameRateTag);
  if (entry == nullptr || entry->value.bytes != type_bytes(kRationalType)) return {};
  return {static_cast<int32_t>(structure.load(entry->value.offset, 4)),
          static_cast<int32_t>(structure.load(entry->value.offset + 4, 4))};
}

// Such as the result of Adobe's own denoising, or of its super-resolution.
bool has_enhanced_picture(const Structure& structure) {
  constexpr uint64_t kEnhancedPicture = 16;
  const std::vector<Directory>& all = structure.directories();
  return structure.is_dng() && std::any_of(all.begin(), all.end(), [&](const Directory& directory) {
           return structure.whole(directory, TIFFTAG_SUBFILETYPE, 0) == kEnhancedPicture;
         });
}

void read_metadata(const Pages& pages, const Page& page, Metadata& metadata) {
  const Structure& structure = pages.structure();
  // A DNG describes itself in its first directory, wherever its raw picture is.
  const Directory& directory = structure.is_dng() ? structure.directories()[0] : page.directory();
  metadata.icc_profile = structure.bytes(directory, TIFFTAG_ICCPROFILE);
  const uint64_t orientation = structure.whole(directory, TIFFTAG_ORIENTATION, 0);
  metadata.orientation = orientation <= 8 ? static_cast<uint16_t>(orientation) : 0;
  metadata.video.rate = frame_rate_of(structure, directory);
  if (has_enhanced_picture(structure)) {
    metadata.warn(Occasion::same_type,
                  "its enhanced picture is copied, not denoised, and Adobe's programs show that in "
                  "place of the raw one");
  }
  metadata.premultiplied =
      page.shape().has_alpha() &&
      structure.whole(directory, TIFFTAG_EXTRASAMPLES, 0) == EXTRASAMPLE_ASSOCALPHA;
  for (const auto& [tag, name] : kNotableTags) {
    if (directory.has(tag)) metadata.lose(Occasion::other_type, name);
  }
  if (directory.has(TIFFTAG_COLORMAP) && !page.is_expanded() && metadata.colour_table.empty()) {
    metadata.lose(Occasion::other_type, "colour table");
  }
  if (page.band_count() < page.storage().samples && !page.shape().is_rgb() &&
      !page.shape().is_yuv() && !page.shape().has_alpha()) {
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
    is_one_frame_ = pages_.count() == 1 && page_->frame_count() == 1;
    frame.metadata() = {};
    page_->read(next_frame_, frame);
    read_metadata(pages_, *page_, frame.metadata());
    if (!std::exchange(started_, true)) {
      find_series();
      if (pages_.has_joined_file()) frame.metadata().warn(Occasion::always, kJoinedFilesWarning);
    }
    place_in_series(frame.metadata());
    ++next_frame_;
    return true;
  }

  [[nodiscard]] std::string_view original() const override { return pages_.structure().file(); }
  [[nodiscard]] bool original_is_one_frame() const override { return is_one_frame_; }
  [[nodiscard]] std::optional<double> share_done() const override {
    if (page_ == nullptr) return std::nullopt;
    const double of_page =
        static_cast<double>(next_frame_) / static_cast<double>(page_->frame_count());
    return (static_cast<double>(pages_.index()) + of_page) / static_cast<double>(pages_.count());
  }

 private:
  void find_series() {
    series_ = series_of_pages(
        pages_.structure().bytes(page_->directory(), TIFFTAG_IMAGEDESCRIPTION), pages_.count());
    for (size_t page = 0; page < series_.size(); ++page) last_pages_[series_[page]] = page;
  }

  // Time runs through the pages. In a single page it runs through the slices, or else the bands.
  void place_in_series(Metadata& metadata) {
    if (pages_.count() == 1) {
      if (page_->storage().depth > 1) metadata.series = next_frame_ % page_->band_count();
      return;
    }
    const auto page = static_cast<size_t>(pages_.index());
    metadata.series = (series_.empty() ? 0 : series_[page] << 32) + next_frame_;
    metadata.ends_series = !series_.empty() && last_pages_[series_[page]] == page;
  }

  Pages pages_;
  std::vector<uint64_t> series_;           // For each page, or empty if they are all one.
  std::map<uint64_t, size_t> last_pages_;  // For each of those.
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
