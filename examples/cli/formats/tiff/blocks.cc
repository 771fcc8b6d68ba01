#include "examples/cli/formats/tiff/blocks.h"

#include "examples/cli/error.h"

namespace sureband::cli::tiff {
namespace {

bool takes_predictor(uint16_t compression) {
  return compression == COMPRESSION_LZW || compression == COMPRESSION_ADOBE_DEFLATE ||
         compression == COMPRESSION_DEFLATE || compression == COMPRESSION_LZMA ||
         compression == COMPRESSION_ZSTD;
}

[[noreturn]] void refuse_missing_block() {
  throw Error("a strip or tile is missing: this TIFF is sparse or damaged");
}

void describe_jpeg(const Handle& file, const Storage& storage, uint32_t quality) {
  file.set(TIFFTAG_JPEGQUALITY, quality);
  file.set(TIFFTAG_JPEGTABLESMODE,
           storage.jpeg_tables ? JPEGTABLESMODE_QUANT | JPEGTABLESMODE_HUFF : 0);
  if (!storage.jpeg_ycbcr) return;
  file.set(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_YCBCR);
  file.set(TIFFTAG_YCBCRSUBSAMPLING, storage.jpeg_subsampling[0], storage.jpeg_subsampling[1]);
  file.set(TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
}

}  // namespace

Storage::Storage(const Handle& handle, const Structure& structure, const Directory& directory)
    : width(handle.field<uint32_t>(TIFFTAG_IMAGEWIDTH)),
      height(handle.field<uint32_t>(TIFFTAG_IMAGELENGTH)),
      samples(handle.field<uint16_t>(TIFFTAG_SAMPLESPERPIXEL)),
      bits(handle.field<uint16_t>(TIFFTAG_BITSPERSAMPLE)),
      sample_format(handle.field<uint16_t>(TIFFTAG_SAMPLEFORMAT)),
      compression(handle.field<uint16_t>(TIFFTAG_COMPRESSION)),
      fill_order(handle.field<uint16_t>(TIFFTAG_FILLORDER)),
      big_endian(structure.big_endian()),
      tiled(TIFFIsTiled(handle.get()) != 0),
      block_width(tiled ? handle.field<uint32_t>(TIFFTAG_TILEWIDTH) : width),
      block_height(tiled ? handle.field<uint32_t>(TIFFTAG_TILELENGTH)
                         : std::min(handle.field<uint32_t>(TIFFTAG_ROWSPERSTRIP), height)),
      block_samples(
          handle.field<uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE ? 1 : samples),
      photometric(samples < 3 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB),
      predictor(takes_predictor(compression) ? handle.field<uint16_t>(TIFFTAG_PREDICTOR) : 0),
      jpeg_tables(directory.has(TIFFTAG_JPEGTABLES)) {
  TIFFGetField(handle.get(), TIFFTAG_PHOTOMETRIC, &photometric);
  if (photometric == PHOTOMETRIC_YCBCR) describe_ycbcr(handle);
  describe_volume(handle, structure, directory);
}

void Storage::describe_ycbcr(const Handle& handle) {
  uint16_t across = 1;
  uint16_t down = 1;
  TIFFGetFieldDefaulted(handle.get(), TIFFTAG_YCBCRSUBSAMPLING, &across, &down);
  if (compression == COMPRESSION_JPEG && block_samples == 3) {
    jpeg_ycbcr = true;
    jpeg_subsampling[0] = across;
    jpeg_subsampling[1] = down;
    photometric = PHOTOMETRIC_RGB;
    handle.set(TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    return;
  }
  handle.require(across >= 1 && across <= 4 && down >= 1 && down <= 4);
  unit_width = across;
  unit_height = down;
}

void Storage::describe_volume(const Handle& handle, const Structure& structure,
                              const Directory& directory) {
  depth = std::max(handle.field<uint32_t>(TIFFTAG_IMAGEDEPTH), 1U);
  if (tiled) block_depth = std::max(handle.field<uint32_t>(TIFFTAG_TILEDEPTH), 1U);
  if (depth == 1) return;
  const bool as_tiles = directory.has(TIFFTAG_TILEOFFSETS);
  const auto offsets =
      structure.wholes(directory, as_tiles ? TIFFTAG_TILEOFFSETS : TIFFTAG_STRIPOFFSETS);
  const auto sizes =
      structure.wholes(directory, as_tiles ? TIFFTAG_TILEBYTECOUNTS : TIFFTAG_STRIPBYTECOUNTS);
  const std::string_view file = structure.file();
  for (size_t i = 0; i < std::min(offsets.size(), sizes.size()); ++i) {
    if (offsets[i] == 0 || offsets[i] >= file.size() || sizes[i] == 0) refuse_missing_block();
    volume_blocks.push_back(
        file.substr(static_cast<size_t>(offsets[i]),
                    static_cast<size_t>(std::min<uint64_t>(sizes[i], file.size()))));
  }
  if (volume_blocks.size() < depth / block_depth || volume_blocks.empty()) refuse_missing_block();
}

void decode_block(const Handle& handle, const Storage& storage, const Block& block,
                  Buffer& samples) {
  // libtiff would take the file's header for samples.
  if (storage.depth > 1 ? block.index >= storage.volume_blocks.size()
                        : TIFFGetStrileOffset(handle.get(), block.index) == 0) {
    refuse_missing_block();
  }
  samples.resize(storage.bytes(block));
  const auto wanted = static_cast<tmsize_t>(samples.size());
  if (storage.depth > 1) {
    std::string coded(storage.volume_blocks[block.index]);  // libtiff may reverse its bits.
    const uint32_t in_first_slice = storage.tiled ? 0 : block.y / storage.block_height;
    return handle.require(TIFFReadFromUserBuffer(handle.get(), in_first_slice, coded.data(),
                                                 static_cast<tmsize_t>(coded.size()),
                                                 samples.data(), wanted) == 1);
  }
  const auto read = storage.tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
  handle.require(read(handle.get(), block.index, samples.data(), wanted) == wanted);
}

bool can_encode(const Storage& storage) {
  const uint16_t method = storage.compression;
  if (method == COMPRESSION_CCITTRLE || method == COMPRESSION_CCITTFAX4) return storage.bits == 1;
  return takes_predictor(method) || method == COMPRESSION_NONE || method == COMPRESSION_PACKBITS ||
         method == COMPRESSION_JPEG;
}

// A block is encoded as the only strip of a picture of its own, which is then thrown away.
EncodedBlock encode_block(const Storage& storage, const Block& block, Buffer& samples,
                          uint32_t jpeg_quality) {
  // The floating-point predictor has a byte order of its own, which libtiff 4.5 swaps in error.
  const bool big_endian = storage.big_endian && storage.predictor != PREDICTOR_FLOATINGPOINT;
  const bool rgb = storage.photometric == PHOTOMETRIC_RGB && storage.block_samples >= 3;
  std::string written;
  const Handle file(written, big_endian);
  file.set(TIFFTAG_IMAGEWIDTH, storage.block_width);
  file.set(TIFFTAG_IMAGELENGTH, block.rows * storage.block_depth);
  file.set(TIFFTAG_ROWSPERSTRIP, block.rows * storage.block_depth);
  file.set(TIFFTAG_SAMPLESPERPIXEL, storage.block_samples);
  file.set(TIFFTAG_BITSPERSAMPLE, storage.bits);
  file.set(TIFFTAG_SAMPLEFORMAT, storage.sample_format);
  file.set(TIFFTAG_FILLORDER, storage.fill_order);
  file.set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  file.set(TIFFTAG_PHOTOMETRIC, rgb ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
  if (storage.is_subsampled()) {
    file.set(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_YCBCR);
    file.set(TIFFTAG_YCBCRSUBSAMPLING, storage.unit_width, storage.unit_height);
  }
  file.set(TIFFTAG_COMPRESSION, storage.compression);
  if (storage.predictor != 0) file.set(TIFFTAG_PREDICTOR, storage.predictor);
  if (storage.compression == COMPRESSION_JPEG) describe_jpeg(file, storage, jpeg_quality);

  const size_t header_bytes = written.size();
  const auto size = static_cast<tmsize_t>(samples.size());
  file.require(TIFFWriteEncodedStrip(file.get(), 0, samples.data(), size) == size);
  EncodedBlock encoded{written.substr(header_bytes), {}};
  if (storage.compression == COMPRESSION_JPEG && storage.jpeg_tables) {
    uint32_t count = 0;
    const char* tables = nullptr;
    file.require(TIFFGetField(file.get(), TIFFTAG_JPEGTABLES, &count, &tables) == 1);
    encoded.jpeg_tables.assign(tables, count);
  }
  return encoded;
}

}  // namespace sureband::cli::tiff
