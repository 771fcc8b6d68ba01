// Where a TIFF file keeps its directories and their values, which libtiff does not tell.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_STRUCTURE_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_STRUCTURE_H_

#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace sureband::cli::tiff {

struct Extent {
  uint64_t offset = 0;
  uint64_t bytes = 0;

  [[nodiscard]] uint64_t end() const { return offset + bytes; }
};

inline constexpr uint16_t kByteType = 1;
inline constexpr uint16_t kShortType = 3;
inline constexpr uint16_t kLongType = 4;
inline constexpr uint16_t kRationalType = 5;
inline constexpr uint16_t kUndefinedType = 7;
inline constexpr uint16_t kLong8Type = 16;

// The size of one value of a field type, or 0 if there is no such type.
uint32_t type_bytes(uint16_t type);

struct Entry {
  uint16_t tag = 0;
  uint16_t type = 0;
  Extent place;              // Of the entry itself.
  Extent value;              // Empty if the type is unknown, or if the value is not in the file.
  uint64_t cut_off_end = 0;  // Where a value would end that the file is too short for.

  [[nodiscard]] bool holds_its_value() const {
    return value.offset >= place.offset && value.end() <= place.end();
  }
};

struct Directory {
  Extent table;
  uint64_t link = 0;     // Where the file points to it.
  bool is_page = false;  // In the main chain, and not a SubIFD or an Exif directory.
  std::vector<Entry> entries;

  [[nodiscard]] const Entry* find(uint32_t tag) const;
  [[nodiscard]] bool has(uint32_t tag) const { return find(tag) != nullptr; }
};

class Structure {
 public:
  // Takes what it can from any bytes, which must outlive it.
  explicit Structure(std::string_view file);

  [[nodiscard]] std::string_view file() const { return file_; }
  [[nodiscard]] bool big_endian() const { return big_endian_; }
  [[nodiscard]] bool is_big_tiff() const { return offset_bytes_ == 8; }
  [[nodiscard]] uint32_t offset_bytes() const { return offset_bytes_; }
  [[nodiscard]] uint32_t entry_count_bytes() const { return is_big_tiff() ? 8 : 2; }

  // The pages in order, and then the directories that hang from them.
  [[nodiscard]] const std::vector<Directory>& directories() const { return directories_; }
  // Where a link leads to no directory. New bytes there, or a longer file, could make one of it.
  [[nodiscard]] const std::vector<Extent>& broken_tables() const { return broken_tables_; }
  // Whether the chain of pages comes to a proper end.
  [[nodiscard]] bool is_whole() const { return whole_; }
  [[nodiscard]] bool is_dng() const;
  // The parts of the file that are known to be in use: its header, directories, values and blocks.
  [[nodiscard]] std::vector<Extent> used_extents() const;

  // Each of these is empty if the tag is absent, or of a type that does not suit.
  [[nodiscard]] std::string_view bytes(const Directory& directory, uint32_t tag) const;
  [[nodiscard]] std::vector<uint64_t> wholes(const Directory& directory, uint32_t tag) const;
  [[nodiscard]] std::vector<double> reals(const Directory& directory, uint32_t tag) const;
  [[nodiscard]] uint64_t whole(const Directory& directory, uint32_t tag, uint64_t absent) const;

  // An unsigned number in the file's byte order. Past the end of the file it is 0.
  [[nodiscard]] uint64_t load(uint64_t offset, uint32_t bytes) const;
  [[nodiscard]] std::string encode(uint64_t value, uint32_t bytes) const;

 private:
  [[nodiscard]] bool contains(uint64_t offset, uint64_t count, uint64_t item_bytes) const;
  [[nodiscard]] Entry read_entry(Extent place) const;
  [[nodiscard]] double load_real(uint64_t offset, uint16_t type) const;
  bool add_directory(uint64_t link, uint64_t offset, bool is_page);
  bool add_chain(uint64_t link, uint64_t offset, bool is_page);
  void add_children(size_t parent);

  std::string_view file_;
  bool big_endian_;
  uint32_t offset_bytes_;
  uint64_t budget_;  // Tables and lists that overlap could otherwise cost the square of the file.
  bool whole_ = false;
  std::set<uint64_t> seen_;
  std::vector<Directory> directories_;
  std::vector<Extent> broken_tables_;
};

}  // namespace sureband::cli::tiff

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_STRUCTURE_H_
