// Hands out aligned pieces of a block. With no block it only counts, so one piece of code both
// sizes a workspace and lays it out, and the two cannot disagree.
#ifndef SUREBAND_SRC_BASE_ARENA_H_
#define SUREBAND_SRC_BASE_ARENA_H_

#include <cstddef>
#include <cstdint>
#include <new>
#include <utility>

#include "src/base/assert.h"

namespace sureband::detail {

class Arena {
 public:
  static constexpr size_t kAlignment = 64;

  Arena() = default;
  Arena(void* aligned_block, uint64_t bytes)
      : block_(static_cast<uint8_t*>(aligned_block)), capacity_(bytes) {}

  // Null while only counting.
  template <typename T>
  T* take(int64_t count) {
    void* const piece = block_ == nullptr ? nullptr : block_ + static_cast<size_t>(used_);
    used_ += (static_cast<uint64_t>(count) * sizeof(T) + kAlignment - 1) / kAlignment * kAlignment;
    SUREBAND_ASSERT(block_ == nullptr || used_ <= capacity_);
    return static_cast<T*>(piece);
  }

  // Builds the T at an index of what take() gave. While counting it is built and dropped, so that
  // whatever its constructor takes is counted too.
  template <typename T, typename... Arguments>
  static T* build(T* slots, int index, Arguments&&... arguments) {
    if (slots != nullptr) return new (slots + index) T(std::forward<Arguments>(arguments)...);
    static_cast<void>(T(std::forward<Arguments>(arguments)...));
    return nullptr;
  }

  template <typename T, typename... Arguments>
  T* make(Arguments&&... arguments) {
    return build(take<T>(1), 0, std::forward<Arguments>(arguments)...);
  }

  // 64 bits wide even where size_t is not, so that an overflow can be seen.
  [[nodiscard]] uint64_t used() const { return used_; }

 private:
  uint8_t* block_ = nullptr;
  uint64_t capacity_ = 0;
  uint64_t used_ = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_BASE_ARENA_H_
