// Reads a file of one of the types in SUREBAND_FUZZ_TYPES. It must be refused with an Error, or
// give frames that can be written and read back unchanged, in a new file or in their own.
#include <algorithm>
#include <cmath>
#include <vector>

#include "examples/cli/error.h"
#include "examples/cli/formats/file_type.h"
#include "examples/cli/formats/tiff/structure.h"
#include "examples/cli/frame/channels.h"
#include "examples/cli/text.h"
#include "tests/fuzz/harness.h"

namespace sureband::fuzz {
namespace {

using namespace cli;

void require_same_picture(const Frame& first, const Frame& second) {
  const Shape& shape = first.shape();
  require(shape.width == second.shape().width && shape.height == second.shape().height &&
              shape.has_alpha() == second.shape().has_alpha(),
          "size and alpha survive");
  if (shape == second.shape()) {
    require(std::equal(first.data(), first.data() + first.size(), second.data()),
            "samples survive");
  } else {
    const double change =
        colour_channels(first)[0].level(0, 0) - colour_channels(second)[0].level(0, 0);
    require(std::abs(change) <= 0.5 / 255, "levels survive a wider depth");
  }
  require(first.metadata().icc_profile == second.metadata().icc_profile, "the profile survives");
  // DNG requires an orientation, so a new one states that the picture is upright.
  const uint16_t before = first.metadata().orientation;
  const uint16_t after = second.metadata().orientation;
  require(before == after || (before == 0 && after == 1 && second.metadata().sensor),
          "orientation survives");
}

void write_and_read_back(const FileType& type, const Frame& frame) {
  StringSink sink;
  const auto writer = type.writer(sink, {});
  writer->write(frame);
  writer->finish();
  Input written = Input::from_memory(sink.text());
  Frame copy;
  try {
    const auto reader = type.reader(written);
    require(reader->read(copy) && !reader->read(copy), "one frame is read back");
  } catch (const Error& error) {
    require(false, error.what());
  }
  if (type.name != "jpeg") require_same_picture(frame, copy);
}

// JPEG is lossy, and not every sample can be stored beside a mark for no data or for a dead
// pixel, or through a table.
bool stores_any_code(std::string_view file) {
  const tiff::Structure structure(file);
  const auto& all = structure.directories();
  return std::none_of(all.begin(), all.end(), [&](const tiff::Directory& directory) {
    return structure.whole(directory, 259, 1) == 7 || directory.has(42113) ||
           directory.has(50712) || directory.has(51008);
  });
}

std::string edit(const FileType& type, std::string_view file, const std::vector<Frame>& frames,
                 bool& warned) {
  WriteSettings settings;
  settings.original = file;
  settings.warn = [&](const std::string&) { warned = true; };
  StringSink sink;
  const auto writer = type.writer(sink, settings);
  for (const Frame& frame : frames) writer->write(frame);
  writer->finish();
  return sink.text();
}

void edit_and_read_back(const FileType& type, std::string_view file, std::vector<Frame>& frames) {
  bool warned = false;
  const std::string same = edit(type, file, frames, warned);
  require(warned || same == file, "the same samples give the same file");
  for (Frame& frame : frames) {
    if (frame.shape().is_float()) {
      for (size_t i = 2; i < frame.size(); i += sizeof(float)) frame.data()[i] ^= 0x10;
    } else {
      for (size_t i = 0; i < frame.code_count(); ++i)
        frame.set_code(i, frame.shape().white - frame.code(i));
    }
  }
  const std::string changed = edit(type, file, frames, warned);
  Input written = Input::from_memory(changed);
  try {
    const auto reader = type.reader(written);
    Frame copy;
    for (const Frame& frame : frames) {
      require(reader->read(copy) && copy.shape() == frame.shape(), "each page is read back");
      if (!frame.shape().is_float() && stores_any_code(file)) require_same_picture(frame, copy);
    }
  } catch (const Error& error) {
    require(false, error.what());
  }
}

void read_all(std::string_view file) {
  Input input = Input::from_memory(file);
  const FileType& type = type_of_content(input);
  if (std::string_view(SUREBAND_FUZZ_TYPES).find(type.name) == std::string_view::npos) return;
  const auto reader = type.reader(input);
  constexpr size_t kLargestToEncode = 16384;
  constexpr size_t kMostFrames = 8;
  Frame frame;
  std::vector<Frame> pages;
  for (size_t i = 0; i < kMostFrames && reader->read(frame); ++i) {
    // A Netpbm stream can change between integers and floats.
    const char* netpbm = frame.shape().is_float() ? "pfm" : "pnm";
    const FileType& written = type.reader == netpbm_reader ? *type_named(netpbm) : type;
    if (frame.size() > kLargestToEncode) return;
    // Only a TIFF's own file can take these back.
    const bool only_in_place =
        frame.shape().stored_as != StoredAs::it_is || (frame.shape().is_yuv() && !type.has(kVideo));
    if (!only_in_place) write_and_read_back(written, frame);
    pages.emplace_back().copy_from(frame);
  }
  if (!reader->original().empty() && pages.size() < kMostFrames)
    edit_and_read_back(type, file, pages);
}

}  // namespace
}  // namespace sureband::fuzz

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  try {
    sureband::fuzz::read_all(sureband::fuzz::as_text(data, size));
  } catch (const sureband::cli::Error& error) {
    sureband::fuzz::require(error.what()[0] != '\0', "a refusal says why");
  }
  return 0;
}
