// Gives a TIFF or DNG file back with new samples, and otherwise as it was.
#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "examples/cli/error.h"
#include "examples/cli/formats/codec.h"
#include "examples/cli/formats/tiff/description.h"
#include "examples/cli/formats/tiff/dng_levels.h"
#include "examples/cli/formats/tiff/editor.h"
#include "examples/cli/formats/tiff/pages.h"

namespace sureband::cli {
namespace tiff {
namespace {

// DNG's digests of the raw samples. Adobe's programs call a file damaged if they do not match.
constexpr uint32_t kDigestTags[] = {50972, 51111};
// Raw developers take files with the same RawDataUniqueID for the same picture, and cache by it.
constexpr uint32_t kUniqueIdTag = 50781;

struct NewBlocks {
  std::vector<Extent> old_extents;
  std::vector<std::string> bytes;
  std::string jpeg_tables;
  bool changed = false;
};

// The part of an RGB frame that a block covers.
void copy_block(const Frame& frame, const Storage& storage, const Block& block, Buffer& samples) {
  samples.resize(storage.bytes(block));
  std::fill_n(samples.data(), samples.size(), 0);
  const size_t bytes = size_t{3} * std::min(storage.block_width, storage.width - block.x);
  for (uint32_t y = 0; y < std::min(block.rows, storage.height - block.y); ++y) {
    std::copy_n(frame.row(block.y + y) + size_t{3} * block.x, bytes,
                samples.data() + y * storage.row_bytes());
  }
}

class Rewriter final : public Writer {
 public:
  Rewriter(Sink& sink, WriteSettings settings)
      : settings_(std::move(settings)),
        pages_(settings_.original),
        output_(sink, settings_.name),
        editor_(pages_.structure(), output_) {}

  void write(const Frame& frame) override {
    if (earlier_frames_.empty()) page_ = pages_.next();
    if (page_ == nullptr || !(page_->shape() == frame.shape())) {
      throw Error(settings_.name + ": the input changed while it was being read");
    }
    if (earlier_frames_.size() + 1 < page_->frame_count()) {
      earlier_frames_.emplace_back().copy_from(frame);
      return;
    }
    write_page(*page_, frame);
    earlier_frames_.clear();
  }

  void finish() override {
    for (const uint32_t tag : kDigestTags) {
      if (!changed_ || !pages_.structure().is_dng() || !first_directory().has(tag)) continue;
      first_changes_[tag] = std::nullopt;
      settings_.warn("cannot keep the digest of the old raw samples");
    }
    renew_unique_id();
    // Only the first directory is sure to have one link to it, and so can move. Adobe's programs
    // look for the tag there too.
    note_noise_reduction(first_directory(), first_changes_);
    editor_.change_tags(first_directory(), first_changes_);
    editor_.finish();
  }

 private:
  [[nodiscard]] const Directory& first_directory() const {
    return pages_.structure().directories()[0];
  }

  void write_page(Page& page, const Frame& last_frame) {
    const Storage& before = page.storage();
    Storage storage = before;
    TagChanges changes;
    if (page.is_expanded()) become_rgb(page.directory(), storage, changes);
    const bool recompressed = !can_encode(storage);
    if (recompressed) become_deflated(page.directory(), storage, changes);
    const NewBlocks blocks = encode(page, storage, last_frame);
    if (!blocks.changed) return;
    changed_ = true;
    if (pages_.structure().is_dng()) {
      for (const std::string& bytes : blocks.bytes)
        hash_ = 31 * hash_ + std::hash<std::string>()(bytes);
    }
    if (recompressed) {
      settings_.warn("cannot keep compression method " + std::to_string(before.compression) +
                     ", so it becomes Deflate");
    }
    if (const auto& lossless = page.lossless()) {
      store_as_one_strip(page, lossless->extents(), blocks, changes);
    } else {
      store(page, blocks, changes);
    }
    noise_reduction_ = std::max(noise_reduction_, last_frame.metadata().noise_reduction);
    if (page.directory().has(kNoiseReductionTag)) note_noise_reduction(page.directory(), changes);
    if (&page.directory() == &first_directory() && pages_.structure().is_dng()) {
      first_changes_ = std::move(changes);
    } else {
      editor_.change_tags(page.directory(), changes);
    }
  }

  void renew_unique_id() {
    const Structure& structure = pages_.structure();
    std::string id(structure.bytes(first_directory(), kUniqueIdTag));
    if (!changed_ || !structure.is_dng() || id.size() != 16) return;
    const std::string change = structure.encode(hash_, 8);
    for (size_t i = 0; i < id.size(); ++i)
      id[i] = static_cast<char>(id[i] ^ change[i % change.size()]);
    first_changes_[kUniqueIdTag] = {kByteType, id};
  }

  // Tells a raw developer to add less denoising of its own, and that the noise profile is stale.
  void note_noise_reduction(const Directory& directory, TagChanges& changes) const {
    const Structure& structure = pages_.structure();
    if (!structure.is_dng() || noise_reduction_ <= noise_reduction_applied(structure, directory)) {
      return;
    }
    if (!editor_.can_add_tags(directory) &&
        structure.bytes(directory, kNoiseReductionTag).size() != type_bytes(kRationalType)) {
      return settings_.warn("cannot set NoiseReductionApplied, since its directory is damaged");
    }
    const auto percent = static_cast<uint64_t>(std::max(std::lround(100 * noise_reduction_), 1L));
    changes[kNoiseReductionTag] = {kRationalType,
                                   structure.encode(percent, 4) + structure.encode(100, 4)};
  }

  void become_rgb(const Directory& directory, Storage& storage, TagChanges& changes) const {
    settings_.warn("cannot keep the palette, since denoising makes new colours; it becomes RGB");
    storage.bits = 8;
    storage.samples = storage.block_samples = 3;
    for (const auto& [tag, values] :
         {std::pair<uint32_t, std::vector<uint64_t>>{TIFFTAG_BITSPERSAMPLE, {8, 8, 8}},
          {TIFFTAG_SAMPLESPERPIXEL, {3}},
          {TIFFTAG_PHOTOMETRIC, {PHOTOMETRIC_RGB}},
          {TIFFTAG_PLANARCONFIG, {PLANARCONFIG_CONTIG}}}) {
      changes[tag] = editor_.wholes(directory, tag, values);
    }
    // These have one value for each channel.
    for (const int tag :
         {TIFFTAG_COLORMAP, TIFFTAG_SAMPLEFORMAT, TIFFTAG_EXTRASAMPLES, TIFFTAG_MINSAMPLEVALUE,
          TIFFTAG_MAXSAMPLEVALUE, TIFFTAG_SMINSAMPLEVALUE, TIFFTAG_SMAXSAMPLEVALUE}) {
      changes[static_cast<uint32_t>(tag)] = std::nullopt;
    }
    if (describes_layout(pages_.structure().bytes(directory, TIFFTAG_IMAGEDESCRIPTION))) {
      changes[TIFFTAG_IMAGEDESCRIPTION] = std::nullopt;
      settings_.warn("cannot keep the image description, which states the old layout");
    }
  }

  void become_deflated(const Directory& directory, Storage& storage, TagChanges& changes) const {
    storage.compression = COMPRESSION_ADOBE_DEFLATE;
    storage.predictor = 0;
    changes[TIFFTAG_COMPRESSION] =
        editor_.wholes(directory, TIFFTAG_COMPRESSION, {storage.compression});
    changes[TIFFTAG_PREDICTOR] = std::nullopt;
  }

  NewBlocks encode(Page& page, const Storage& storage, const Frame& frame) const {
    NewBlocks blocks;
    blocks.changed = page.is_expanded();
    Buffer samples;
    page.storage().for_each_block([&](const Block& block) {
      if (page.is_expanded()) {
        copy_block(frame, storage, block, samples);
      } else {
        page.decode(block, samples);
        for (size_t i = 0; i < page.frame_count(); ++i) {
          const Frame& source = i < earlier_frames_.size() ? earlier_frames_[i] : frame;
          if (page.update(i, source, block, samples)) blocks.changed = true;
        }
      }
      EncodedBlock encoded = encode_block(storage, block, samples, settings_.encoding.jpeg_quality);
      blocks.old_extents.push_back(pages_.extent_of(block));
      blocks.bytes.push_back(std::move(encoded.bytes));
      blocks.jpeg_tables = std::move(encoded.jpeg_tables);
    });
    return blocks;
  }

  void store(const Page& page, const NewBlocks& blocks, TagChanges& changes) {
    const std::vector<Extent>& extents = blocks.old_extents;
    const bool is_listed = !pages_.has_unlisted_pages() || pages_.index() == 0;
    const auto is_ours = [&](Extent extent) {
      return is_listed ? editor_.is_unshared(extent) : editor_.is_unused(extent);
    };
    const bool in_place = !page.storage().compressed() && !page.is_expanded() &&
                          std::all_of(extents.begin(), extents.end(), is_ours);
    if (in_place) {
      for (size_t i = 0; i < extents.size(); ++i)
        output_.write_at(extents[i].offset, blocks.bytes[i]);
      return;
    }
    if (pages_.has_unlisted_pages()) throw Error("bad TIFF: the stack overlaps other data");
    const Directory& directory = page.directory();
    std::vector<uint64_t> sizes;
    sizes.reserve(extents.size());
    for (const std::string& bytes : blocks.bytes) sizes.push_back(bytes.size());
    const auto set = [&](uint32_t strip_tag, uint32_t tile_tag,
                         const std::vector<uint64_t>& values) {
      // Some programs list tiles under the tags for strips.
      const bool as_tiles = page.storage().tiled && !directory.has(strip_tag);
      const uint32_t tag = as_tiles ? tile_tag : strip_tag;
      changes[as_tiles ? strip_tag : tile_tag] = std::nullopt;
      changes[tag] = editor_.wholes(directory, tag, values);
    };
    set(TIFFTAG_STRIPOFFSETS, TIFFTAG_TILEOFFSETS, editor_.replace_blocks(extents, blocks.bytes));
    set(TIFFTAG_STRIPBYTECOUNTS, TIFFTAG_TILEBYTECOUNTS, sizes);
    if (!blocks.jpeg_tables.empty())
      changes[TIFFTAG_JPEGTABLES] = {kUndefinedType, blocks.jpeg_tables};
    withdraw_block_order();
  }

  void store_as_one_strip(const Page& page, std::vector<Extent> old_extents, const NewBlocks& strip,
                          TagChanges& changes) {
    settings_.warn("cannot keep the lossless JPEG compression, so it is written uncompressed");
    for (Extent& extent : old_extents) extent = editor_.with_padding(extent);
    const Directory& directory = page.directory();
    changes[TIFFTAG_COMPRESSION] =
        editor_.wholes(directory, TIFFTAG_COMPRESSION, {COMPRESSION_NONE});
    // LibRaw reads an offset as a long, whatever its type.
    const auto set = [&](uint32_t tag, const std::vector<uint64_t>& values) {
      changes[tag] = editor_.wholes(directory, tag, values, kLongType);
    };
    set(TIFFTAG_STRIPOFFSETS, editor_.replace_blocks(old_extents, strip.bytes));
    set(TIFFTAG_STRIPBYTECOUNTS, {strip.bytes[0].size()});
    if (directory.has(TIFFTAG_ROWSPERSTRIP) || directory.has(TIFFTAG_TILELENGTH)) {
      set(TIFFTAG_ROWSPERSTRIP, {page.storage().height});
    }
    for (const int tag : {TIFFTAG_TILEWIDTH, TIFFTAG_TILELENGTH, TIFFTAG_TILEOFFSETS,
                          TIFFTAG_TILEBYTECOUNTS, TIFFTAG_JPEGTABLES}) {
      changes[static_cast<uint32_t>(tag)] = std::nullopt;
    }
  }

  // A cloud-optimised GeoTIFF promises an order of blocks, and has a flag for editors that break
  // it.
  void withdraw_block_order() {
    constexpr std::string_view kIntact = "KNOWN_INCOMPATIBLE_EDITION=NO\n ";
    const size_t place = settings_.original.substr(0, 512).find(kIntact);
    if (place == std::string_view::npos || !editor_.is_unused({place, kIntact.size()})) return;
    output_.write_at(place, "KNOWN_INCOMPATIBLE_EDITION=YES\n");
    settings_.warn("cannot keep the cloud-optimised order of the tiles");
  }

  WriteSettings settings_;
  Pages pages_;
  SeekableOutput output_;
  Editor editor_;
  Page* page_ = nullptr;
  std::vector<Frame> earlier_frames_;  // Of that page.
  TagChanges first_changes_;           // A DNG's wait until it is known whether its digests hold.
  bool changed_ = false;
  uint64_t hash_ = 0;  // Of a DNG's new samples.
  float noise_reduction_ = 0;
};

}  // namespace
}  // namespace tiff

std::unique_ptr<Writer> tiff_rewriter(Sink& sink, const WriteSettings& settings) {
  return std::make_unique<tiff::Rewriter>(sink, settings);
}

}  // namespace sureband::cli
