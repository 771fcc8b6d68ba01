// The public interface: every argument is checked here, before anything is touched.
#include <cstring>
#include <limits>

#include "port/float_mode.h"
#include "src/stream/planner.h"
#include "src/stream/stream.h"
#include "src/stream/validate.h"

namespace sureband {
namespace {

using detail::Arena;
using detail::KernelFloatMode;
using detail::Memory;
using detail::Plan;
using detail::Stream;

constexpr Status kUninitialised{Code::out_of_order, "denoiser: init() has not succeeded"};

// Adds room to align a block. False if the sum is too large for this machine.
bool size_block(uint64_t used, size_t& bytes) {
  const uint64_t total = used == 0 ? 0 : used + Arena::kAlignment - 1;
  bytes = static_cast<size_t>(total);
  return total <= uint64_t{std::numeric_limits<ptrdiff_t>::max()};
}

uint8_t* aligned(void* block) {
  return static_cast<uint8_t*>(block) +
         (0 - reinterpret_cast<uintptr_t>(block)) % Arena::kAlignment;
}

Status plan_blocks(const Config& config, Plan& plan, Memory& counted, Requirements& needs) {
  if (const Status status = make_plan(config, plan); !status.ok()) return status;
  counted = Memory(plan.parts.count);
  Stream::lay_out(plan, config, counted);
  if (!size_block(counted.bytes(), needs.workspace_bytes))
    return detail::invalid("width: the workspace would not fit this machine's address space");
  if (!size_block(counted.history.used(), needs.history_bytes))
    return detail::invalid("height: the history would not fit this machine's address space");
  return {};
}

Status check_blocks(const Requirements& needs, void* workspace, size_t workspace_bytes,
                    void* history, size_t history_bytes) {
  if (workspace == nullptr) return detail::invalid("workspace: is null");
  if (workspace_bytes < needs.workspace_bytes)
    return {Code::workspace_too_small, "workspace_bytes: less than query() asks for"};
  if (needs.history_bytes == 0) return {};
  if (history == nullptr) return detail::invalid("history: is null, and the config is temporal");
  if (history_bytes < needs.history_bytes)
    return {Code::workspace_too_small, "history_bytes: less than query() asks for"};
  const detail::Extent kept{reinterpret_cast<uintptr_t>(history), 0, needs.history_bytes, 1};
  if (kept.overlaps({reinterpret_cast<uintptr_t>(workspace), 0, needs.workspace_bytes, 1}))
    return detail::invalid("history: overlaps the workspace");
  return {};
}

Status check_between_frames(const Stream* stream) {
  if (stream == nullptr) return kUninitialised;
  if (!stream->is_between_frames())
    return {Code::out_of_order, "denoiser: a frame is in progress; finish it or call reset()"};
  return {};
}

Status check_whole_source(const Stream* stream, const Source& source) {
  if (const Status status = check_between_frames(stream); !status.ok()) return status;
  const detail::Geometry& geometry = stream->plan().geometry;
  return check_source(geometry, source, {0, geometry.height}, stream->blocks());
}

}  // namespace

const char* simd_target(uint32_t index) { return detail::nth_target(index).name; }

Status query(const Config& config, Requirements& requirements) {
  Plan plan;
  Memory counted(1);
  Requirements found;
  if (const Status status = plan_blocks(config, plan, counted, found); !status.ok()) return status;
  found.latency_rows = static_cast<uint32_t>(plan.schedule.latency_rows() +
                                             detail::Cleaner::lag(plan.geometry, config.remove));
  found.planes = static_cast<uint32_t>(plan.geometry.plane_count);
  for (int plane = 0; plane < plan.geometry.plane_count; ++plane) {
    found.row_bytes[plane] = plan.geometry.row_bytes[plane];
    found.rows[plane] = static_cast<uint32_t>(
        detail::divide_up(plan.geometry.height, plan.geometry.plane_scale_y[plane]));
  }
  requirements = found;
  return {};
}

Status Denoiser::init(const Config& config, void* workspace, size_t workspace_bytes) {
  return init(config, workspace, workspace_bytes, nullptr, 0);
}

Status Denoiser::init(const Config& config, void* workspace, size_t workspace_bytes, void* history,
                      size_t history_bytes) {
  Plan plan;
  Memory counted(1);
  Requirements needs;
  if (const Status status = plan_blocks(config, plan, counted, needs); !status.ok()) return status;
  if (const Status status = check_blocks(needs, workspace, workspace_bytes, history, history_bytes);
      !status.ok())
    return status;
  // The weight field reads the zeros around its rows of sums.
  std::memset(workspace, 0, needs.workspace_bytes);
  Memory memory(counted, aligned(workspace), aligned(history));
  stream_ = Stream::lay_out(plan, config, memory);
  return {};
}

Status Denoiser::process(const Source& source, const Destination& destination) {
  if (const Status status = check_whole_source(stream_, source); !status.ok()) return status;
  const detail::Geometry& geometry = stream_->plan().geometry;
  if (const Status status =
          check_destination(geometry, destination, {0, geometry.height}, stream_->blocks());
      !status.ok())
    return status;
  if (const Status status = check_in_place(geometry, source, destination); !status.ok())
    return status;
  const KernelFloatMode mode;
  stream_->process(source, destination);
  return {};
}

Status Denoiser::prepare(const Source& source) {
  if (const Status status = check_whole_source(stream_, source); !status.ok()) return status;
  const KernelFloatMode mode;
  stream_->prepare(source);
  return {};
}

Status Denoiser::push(const Source& source, uint32_t rows) {
  if (stream_ == nullptr) return kUninitialised;
  if (rows == 0) return {};
  if (rows > rows_wanted()) {
    const auto left = static_cast<uint32_t>(stream_->plan().geometry.height - stream_->pushed());
    return {Code::out_of_order,
            rows > left ? "rows: past the end of the frame" : "rows: more than rows_wanted()"};
  }
  if (stream_->needs_prepare()) {
    return {Code::out_of_order,
            "weights: `frame` weights and tuning need prepare() before the first row"};
  }
  const detail::RowRange range{stream_->pushed(), static_cast<int>(rows)};
  if (const Status status =
          check_source(stream_->plan().geometry, source, range, stream_->blocks());
      !status.ok())
    return status;
  const KernelFloatMode mode;
  stream_->push(source, range.count);
  return {};
}

Status Denoiser::pull(const Destination& destination, uint32_t rows) {
  if (stream_ == nullptr) return kUninitialised;
  if (rows == 0) return {};
  if (rows > rows_ready()) return {Code::out_of_order, "rows: more than rows_ready()"};
  const detail::RowRange range{stream_->pulled(), static_cast<int>(rows)};
  if (const Status status =
          check_destination(stream_->plan().geometry, destination, range, stream_->blocks());
      !status.ok())
    return status;
  const KernelFloatMode mode;
  stream_->pull(destination, range.count);
  return {};
}

uint32_t Denoiser::rows_wanted() const {
  return stream_ == nullptr ? 0 : static_cast<uint32_t>(stream_->rows_wanted());
}

uint32_t Denoiser::rows_ready() const {
  return stream_ == nullptr ? 0 : static_cast<uint32_t>(stream_->rows_ready());
}

Status Denoiser::estimate_noise(const Source& source, Report& report) {
  if (!detail::kWithMeter) return {Code::unsupported, "denoiser: this build has no meter"};
  if (const Status status = check_whole_source(stream_, source); !status.ok()) return status;
  const KernelFloatMode mode;
  stream_->estimate_noise(source, report);
  return {};
}

Status Denoiser::set_noise(const Noise& noise) {
  if (const Status status = check_between_frames(stream_); !status.ok()) return status;
  if (const Status status = check_noise(noise, stream_->plan().geometry); !status.ok())
    return status;
  stream_->set_noise(noise);
  return {};
}

Status Denoiser::set_strength(const Strength& strength) {
  if (const Status status = check_between_frames(stream_); !status.ok()) return status;
  if (const Status status = detail::check_strength(strength); !status.ok()) return status;
  stream_->set_strength(strength);
  return {};
}

void Denoiser::reset() {
  if (stream_ != nullptr) stream_->reset();
}

Report Denoiser::report() const { return stream_ == nullptr ? Report() : stream_->report(); }

}  // namespace sureband
