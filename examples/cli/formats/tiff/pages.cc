#include "examples/cli/formats/tiff/pages.h"

#include <algorithm>

#include "examples/cli/error.h"
#include "examples/cli/formats/tiff/description.h"
#include "examples/cli/text.h"

namespace sureband::cli::tiff {
namespace {

constexpr uint32_t kMetaMorphPlanesTag = 33629;

// Whether another file starts after all that this one uses, as when files are sent down one pipe.
// A DNG may end in padding of any length. A TIFF may end in pages that it does not list.
bool is_followed_by_another(const Structure& structure) {
  uint64_t end = 0;
  for (const Extent& extent : structure.used_extents()) end = std::max(end, extent.end());
  const std::string_view rest = structure.file().substr(static_cast<size_t>(end));
  const std::string_view searched = structure.is_dng() ? rest : rest.substr(0, 32);
  const std::string_view signature = structure.file().substr(0, 4);
  size_t start = searched.find(signature);
  constexpr int kMostTries = 8;
  for (int i = 0; i < kMostTries && start != std::string_view::npos; ++i) {
    const Structure next(rest.substr(start));
    if (!next.directories().empty() && next.is_dng() == structure.is_dng()) return true;
    start = searched.find(signature, start + 1);
  }
  return false;
}

std::vector<const Directory*> listed_pictures(const Structure& structure) {
  std::vector<const Directory*> pictures = raw_directories(structure);
  if (structure.is_dng()) {
    if (is_followed_by_another(structure)) {
      throw Error(
          "several DNG files are joined here; give them as numbered files, such as in%04d.dng");
    }
    if (pictures.empty()) throw Error("this DNG has no raw Bayer or mono picture");
    for (const Directory* raw : pictures) RawTags(structure, *raw);  // Before libtiff can object.
    return pictures;
  }
  if (!pictures.empty() || (!structure.directories().empty() && structure.is_whole() &&
                            starts_with(structure.file().substr(8), "CR\2"))) {
    throw Error("this is a camera maker's own raw file; convert it to DNG");
  }
  if (!structure.is_whole()) throw Error("bad TIFF: its list of pages is damaged or truncated");
  for (const Directory& directory : structure.directories()) {
    const bool mask = (structure.whole(directory, TIFFTAG_SUBFILETYPE, 0) & FILETYPE_MASK) != 0;
    if (directory.is_page && (!mask || pictures.empty())) pictures.push_back(&directory);
  }
  return pictures;
}

}  // namespace

Pages::Pages(std::string_view file)
    : structure_(file), listed_(listed_pictures(structure_)), handle_(file) {}

bool Pages::has_joined_file() const { return is_followed_by_another(structure_); }

Page* Pages::next() {
  if (unlisted_left_ != 0 && page_) {
    --unlisted_left_;
    handle_.shift_reads(shift_ += page_bytes_);
  } else if (next_listed_ < listed_.size()) {
    const uint64_t offset = listed_[next_listed_++]->table.offset;
    handle_.require(TIFFCurrentDirOffset(handle_.get()) == offset ||
                    TIFFSetSubDirectory(handle_.get(), offset) == 1);
  } else {
    return nullptr;
  }
  const Directory& directory = *listed_[next_listed_ - 1];
  // libtiff would read the start of such a list, from bytes that we take to be free for samples.
  for (const int tag : {TIFFTAG_STRIPOFFSETS, TIFFTAG_STRIPBYTECOUNTS, TIFFTAG_TILEOFFSETS,
                        TIFFTAG_TILEBYTECOUNTS}) {
    const Entry* list = directory.find(static_cast<uint32_t>(tag));
    if (list != nullptr && list->cut_off_end != 0) {
      throw Error("bad TIFF: its list of strips or tiles is damaged or truncated");
    }
  }
  Page& page = page_.emplace(handle_, structure_, directory);
  if (listed_.size() == 1 && shift_ == 0 && !structure_.is_dng()) count_unlisted_pages(page);
  return &page;
}

Extent Pages::extent_of(const Block& block) const {
  const Storage& storage = page_.value().storage();
  if (storage.depth > 1) {
    if (block.index >= storage.volume_blocks.size()) return {};
    const std::string_view bytes = storage.volume_blocks[block.index];
    return {static_cast<uint64_t>(bytes.data() - structure_.file().data()),
            storage.compressed() ? bytes.size() : storage.bytes(block)};
  }
  return {TIFFGetStrileOffset(handle_.get(), block.index) + shift_,
          storage.compressed() ? TIFFGetStrileByteCount(handle_.get(), block.index)
                               : storage.bytes(block)};
}

// ImageJ (past 4 GiB), tifffile and MetaMorph can list the first page of a stack alone.
void Pages::count_unlisted_pages(const Page& first) {
  const Storage& storage = first.storage();
  uint64_t count =
      pages_described(structure_.bytes(first.directory(), TIFFTAG_IMAGEDESCRIPTION),
                      uint64_t{storage.width} * storage.height * storage.samples * storage.depth);
  if (const Entry* planes = first.directory().find(kMetaMorphPlanesTag)) {
    count = structure_.load(planes->place.offset + 4, structure_.offset_bytes());
  }
  if (count <= 1) return;
  const uint64_t start = TIFFGetStrileOffset(handle_.get(), 0);
  bool end_to_end = !storage.compressed() && !first.is_expanded() && storage.depth == 1;
  storage.for_each_block([&](const Block& block) {
    end_to_end = end_to_end && extent_of(block).offset == start + page_bytes_;
    page_bytes_ += storage.bytes(block);
  });
  const uint64_t size = structure_.file().size();
  if (!end_to_end || start > size || count > (size - start) / page_bytes_) {
    throw Error("this stack states " + counted(count, "page") +
                " but lists only the first, and the others do not follow it as plain samples");
  }
  unlisted_ = unlisted_left_ = count - 1;
}

}  // namespace sureband::cli::tiff
