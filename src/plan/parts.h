// Work is split by columns into parts, one for each thread.
//
// All that a part writes lies in a block of its own. Were rows whole, each core's prefetcher would
// keep taking lines that the next core is writing, and between distant cores that costs most of
// what a second thread gains.
#ifndef SUREBAND_SRC_PLAN_PARTS_H_
#define SUREBAND_SRC_PLAN_PARTS_H_

#include <algorithm>

#include "port/float_mode.h"
#include "src/base/arena.h"
#include "src/base/integer.h"
#include "src/filter/candidate.h"
#include "src/pixel/geometry.h"

namespace sureband::detail {

// One part's columns of a group.
struct Span {
  int part = 0;
  int left = 0;
  int right = 0;

  [[nodiscard]] int count() const { return right - left; }
  // The same span in a plane with one column for each `scale` of these.
  [[nodiscard]] Span reduced(int scale) const {
    return {part, left / scale, divide_up(right, scale)};
  }
};

struct Parts {
  int count = 1;
  int granule = 0;  // Spans start on multiples of this many frame columns.
  int granules = 0;
  sureband_executor executor{};

  [[nodiscard]] Span span(const Group& group, int part) const {
    const auto start = [&](int of) {
      return std::min(granules * of / count * granule / group.scale_x, group.width);
    };
    return {part, start(part), start(part + 1)};
  }

  [[nodiscard]] int widest_span(const Group& group) const {
    return std::min(divide_up(granules, count) * granule / group.scale_x, group.width);
  }

  // Calls task(part) for each part, and returns when all have finished.
  template <typename Task>
  void run(const Task& task) const {
    if (count == 1 || executor.run == nullptr) {
      for (int part = 0; part < count; ++part) task(part);
      return;
    }
    const auto run_part = [](void* work, uint32_t part) {
      const KernelFloatMode mode;
      (*static_cast<const Task*>(work))(static_cast<int>(part));
    };
    executor.run(executor.context, run_part, const_cast<Task*>(&task),
                 static_cast<uint32_t>(count));
  }
};

// The same piece of every part's block.
template <typename T>
class PerPart {
 public:
  PerPart() = default;
  PerPart(T* first, ptrdiff_t pitch) : first_(first), pitch_(pitch) {}

  T* operator[](int part) const {
    return reinterpret_cast<T*>(reinterpret_cast<uint8_t*>(first_) + part * pitch_);
  }

 private:
  T* first_ = nullptr;
  ptrdiff_t pitch_ = 0;
};

// A workspace being laid out: what all parts share, and then a block for each part. A video's
// history is laid out beside it.
class Memory {
 public:
  // Only counts.
  explicit Memory(int parts) : parts_(parts) {}
  // Hands out a block of counted.bytes(), and one of counted.history.used().
  Memory(const Memory& counted, uint8_t* aligned_block, uint8_t* aligned_history = nullptr)
      : shared(aligned_block, counted.shared.used()),
        history(aligned_history, counted.history.used()),
        part_(aligned_block + static_cast<size_t>(counted.shared.used() + counted.gap()),
              counted.part_.used()),
        parts_(counted.parts_),
        pitch_(static_cast<ptrdiff_t>(counted.part_.used() + counted.gap())) {}

  template <typename T>
  PerPart<T> take_for_each_part(int64_t count) {
    return {part_.take<T>(count), pitch_};
  }

  [[nodiscard]] uint64_t bytes() const {
    return shared.used() + static_cast<uint64_t>(parts_) * (gap() + part_.used()) + kSlack;
  }

  Arena shared;
  Arena history;  // Never cleared.

 private:
  // Loads that overrun a row land in whatever lies beside it, so only a block's ends need slack.
  static constexpr uint64_t kSlack = kReadSlack * sizeof(float);
  // Between parts, as far as a prefetcher was seen to run ahead of a long stream.
  [[nodiscard]] uint64_t gap() const { return parts_ > 1 ? 65536 : kSlack; }

  Arena part_;
  int parts_;
  ptrdiff_t pitch_ = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PLAN_PARTS_H_
