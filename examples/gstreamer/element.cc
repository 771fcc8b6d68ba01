// The `sureband` element: the calls that GstBaseTransform makes.
#include <gst/base/gstbasetransform.h>

#include <mutex>
#include <new>
#include <utility>

#include "continuity.h"
#include "frame_map.h"
#include "latency.h"
#include "properties.h"
#include "video_denoiser.h"

namespace sureband::gst {
namespace {

struct State {
  std::mutex mutex;  // Guards the next three, which other threads also reach.
  Properties properties;
  bool changed = false;
  std::optional<Properties> accepted;  // The last that the library took, while a stream runs.

  StreamFormat stream;
  Region region;       // Of the last buffer.
  Properties applied;  // As the streaming thread last took them.
  Continuity continuity;
  Latency latency;
  bool warned_of_depth = false;
  std::optional<VideoDenoiser> denoiser;  // Present while the caps are ones that it accepted.
};

struct GstSureband {
  GstBaseTransform parent;
  State state;
};

struct GstSurebandClass {
  GstBaseTransformClass parent;
};

G_DEFINE_TYPE(GstSureband, gst_sureband, GST_TYPE_BASE_TRANSFORM)  // NOLINT: GLib's own code.

GstBaseTransformClass& parent_class() {
  return *static_cast<GstBaseTransformClass*>(gst_sureband_parent_class);
}

State& state_of(void* element) { return static_cast<GstSureband*>(element)->state; }

Config config_for(const Properties& properties, Format format, uint32_t width, uint32_t height) {
  Config config = make_config(properties);
  config.width = width;
  config.height = height;
  config.format = format;
  return config;
}

Status configure(State& state, VideoDenoiser& denoiser, const Properties& properties) {
  return denoiser.configure(
      config_for(properties, state.stream.format, state.region.width, state.region.height));
}

// A slip of a slider must not stop a live camera, now or at its next change of caps. So this fails
// only if the library refuses both the properties and any that it took before.
Status apply_properties(GstBaseTransform* element, VideoDenoiser& denoiser, bool new_caps) {
  State& state = state_of(element);
  std::unique_lock lock(state.mutex);
  if (!std::exchange(state.changed, false) && !new_caps) return {};
  state.applied = state.properties;
  const std::optional<Properties> previous = state.accepted;
  lock.unlock();
  const Status status = configure(state, denoiser, state.applied);
  if (status.ok()) {
    lock.lock();
    state.accepted = state.applied;
    return status;
  }
  if (!previous || (new_caps && !configure(state, denoiser, *previous).ok())) return status;
  GST_ELEMENT_WARNING(element, LIBRARY, SETTINGS,
                      ("%s. The previous settings stay in use.", status.message), (nullptr));
  return {};
}

bool suits(const Properties& properties, Format format) {
  constexpr uint32_t kAnySide = 64;
  Requirements needs;
  return query(config_for(properties, format, kAnySide, kAnySide), needs).ok();
}

// Offers only the formats that the properties suit, so that a converter upstream picks one of them.
// Where none is to be had it offers the others, so that set_caps() can say what is wrong.
// For that reason too, it links to any.
GstCaps* transform_caps(GstBaseTransform* element, GstPadDirection /*direction*/, GstCaps* caps,
                        GstCaps* filter) {
  State& state = state_of(element);
  std::unique_lock lock(state.mutex);
  const Properties wanted = state.properties;
  const Properties fallback = state.accepted.value_or(wanted);
  lock.unlock();
  GstCaps* any = filter != nullptr ? gst_caps_intersect_full(filter, caps, GST_CAPS_INTERSECT_FIRST)
                                   : gst_caps_ref(caps);
  if (!gst_pad_is_active(element->sinkpad)) return any;
  GstCaps* formats = supported_caps(
      [&](Format format) { return suits(wanted, format) || suits(fallback, format); });
  GstCaps* suited = gst_caps_intersect_full(any, formats, GST_CAPS_INTERSECT_FIRST);
  gst_caps_unref(formats);
  if (gst_caps_is_empty(suited)) std::swap(suited, any);
  gst_caps_unref(any);
  return suited;
}

// 0 if the caps state no rate.
GstClockTime frame_time(const State& state) {
  const GstVideoInfo& info = state.stream.info;
  return info.fps_n > 0 ? gst_util_uint64_scale_int(GST_SECOND, info.fps_d, info.fps_n) : 0;
}

// Makes the pipeline ask again.
void announce_latency(GstBaseTransform* element) {
  gst_element_post_message(&element->element, gst_message_new_latency(&element->element.object));
}

gboolean set_caps(GstBaseTransform* element, GstCaps* caps, GstCaps* /*same_caps*/) {
  State& state = state_of(element);
  const std::optional<StreamFormat> stream = read_caps(caps);
  if (!stream) return FALSE;
  state.stream = *stream;
  state.region = {0, 0, static_cast<uint32_t>(stream->info.width),
                  static_cast<uint32_t>(stream->info.height)};
  state.warned_of_depth = false;
  if (!state.denoiser) state.denoiser.emplace();
  const Status status = apply_properties(element, *state.denoiser, true);
  if (!status.ok()) {
    state.denoiser.reset();
    GST_ELEMENT_ERROR(element, LIBRARY, SETTINGS, ("%s", status.message), (nullptr));
  }
  if (state.latency.restart(frame_time(state))) announce_latency(element);
  return status.ok();
}

// Lets a GstControlSource drive the properties.
void before_transform(GstBaseTransform* element, GstBuffer* buffer) {
  if (element->segment.format != GST_FORMAT_TIME) return;
  const GstClockTime time =
      gst_segment_to_stream_time(&element->segment, GST_FORMAT_TIME, GST_BUFFER_PTS(buffer));
  if (GST_CLOCK_TIME_IS_VALID(time)) gst_object_sync_values(&element->element.object, time);
}

Status denoise(State& state, VideoDenoiser& denoiser, GstBuffer* buffer) {
  BufferLayout layout;
  Status status = find_layout(state.stream, buffer, state.applied.stride, layout);
  if (status.ok()) status = denoiser.resize(layout.region.width, layout.region.height);
  if (!status.ok()) return status;
  state.region = layout.region;
  const FrameMap frame(state.stream, layout, denoiser.needs(), buffer);
  if (!frame.ok()) return {Code::invalid_argument, "buffer: too short for its caps, or read-only"};
  return state.applied.copy ? denoiser.process_copy(frame.image())
                            : denoiser.process_in_place(frame.image());
}

void warn_of_depth(GstBaseTransform* element, const Report& report) {
  State& state = state_of(element);
  if (report.above_depth < kManyAboveDepth || std::exchange(state.warned_of_depth, true)) return;
  const Format declared = state.stream.format;
  const char* const likely = caps_name({declared.layout, report.likely_bits});
  GST_ELEMENT_WARNING(
      element, STREAM, FORMAT,
      ("%.3g%% of the samples exceed %u bits and come out white; they likely have %u%s%s.",
       100.0 * report.above_depth, declared.bits, report.likely_bits,
       likely != nullptr ? ", as in format=" : "", likely != nullptr ? likely : ""),
      (nullptr));
}

GstFlowReturn transform_in_place(GstBaseTransform* element, GstBuffer* buffer) {
  State& state = state_of(element);
  if (!state.denoiser) return GST_FLOW_NOT_NEGOTIATED;
  if (!apply_properties(element, *state.denoiser, false).ok()) return GST_FLOW_NOT_NEGOTIATED;
  if (state.continuity.is_broken_by(buffer, frame_time(state))) state.denoiser->reset();
  if (const Status status = denoise(state, *state.denoiser, buffer); !status.ok()) {
    GST_ELEMENT_ERROR(element, STREAM, FORMAT, ("%s", status.message), (nullptr));
    return GST_FLOW_ERROR;
  }
  const Report report = state.denoiser->report();
  warn_of_depth(element, report);
  const std::lock_guard lock(state.mutex);
  state.properties.measured_sigma = report.components[0].sigma;
  return GST_FLOW_OK;
}

// The time includes the copy that GStreamer makes of a buffer that is shared.
GstFlowReturn generate_output(GstBaseTransform* element, GstBuffer** output) {
  State& state = state_of(element);
  const Preset preset = state.applied.preset;
  const GstClockTime start = gst_util_get_timestamp();
  const GstFlowReturn flow = parent_class().generate_output(element, output);
  if (flow != GST_FLOW_OK || *output == nullptr) return flow;
  const bool changed = state.applied.preset != preset
                           ? state.latency.restart(frame_time(state))
                           : state.latency.add_frame(gst_util_get_timestamp() - start);
  if (changed) announce_latency(element);
  return flow;
}

gboolean sink_event(GstBaseTransform* element, GstEvent* event) {
  State& state = state_of(element);
  if (GST_EVENT_IS_SERIALIZED(event) && state.continuity.is_broken_by(event) && state.denoiser) {
    state.denoiser->reset();
  }
  return parent_class().sink_event(element, event);
}

gboolean answer_query(GstBaseTransform* element, GstPadDirection direction, GstQuery* query) {
  if (!parent_class().query(element, direction, query)) return FALSE;
  if (direction != GST_PAD_SRC || GST_QUERY_TYPE(query) != GST_QUERY_LATENCY) return TRUE;
  gboolean live = FALSE;
  GstClockTime least = 0;
  GstClockTime most = 0;
  gst_query_parse_latency(query, &live, &least, &most);
  const GstClockTime own = state_of(element).latency.get();
  gst_query_set_latency(query, live, least + own,
                        GST_CLOCK_TIME_IS_VALID(most) ? most + own : most);
  return TRUE;
}

gboolean stop(GstBaseTransform* element) {
  State& state = state_of(element);
  state.denoiser.reset();
  const std::lock_guard lock(state.mutex);
  state.accepted.reset();
  return TRUE;
}

void set_property(GObject* element, guint id, const GValue* value, GParamSpec* /*spec*/) {
  State& state = state_of(element);
  const std::lock_guard lock(state.mutex);
  write_property(state.properties, id, value);
  state.changed = true;
}

void get_property(GObject* element, guint id, GValue* value, GParamSpec* /*spec*/) {
  State& state = state_of(element);
  const std::lock_guard lock(state.mutex);
  read_property(state.properties, id, value);
}

void finalize(GObject* element) {
  state_of(element).~State();
  static_cast<GObjectClass*>(gst_sureband_parent_class)->finalize(element);
}

void gst_sureband_class_init(GstSurebandClass* type) {
  GstBaseTransformClass& transform = type->parent;
  transform.transform_caps = transform_caps;
  transform.set_caps = set_caps;
  transform.before_transform = before_transform;
  transform.transform_ip = transform_in_place;
  transform.generate_output = generate_output;
  transform.sink_event = sink_event;
  transform.query = answer_query;
  transform.stop = stop;

  GstElementClass* element = &transform.parent_class;
  gst_element_class_set_static_metadata(element, "Sureband denoiser", "Filter/Effect/Video",
                                        "Removes noise with filters that tune themselves",
                                        "The sureband project");
  GstCaps* caps = supported_caps([](Format) { return true; });
  gst_element_class_add_pad_template(
      element, gst_pad_template_new("sink", GST_PAD_SINK, GST_PAD_ALWAYS, caps));
  gst_element_class_add_pad_template(
      element, gst_pad_template_new("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
  gst_caps_unref(caps);

  GObjectClass* object = &element->parent_class.parent_class;
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  install_properties(object);
}

void gst_sureband_init(GstSureband* element) {
  new (&element->state) State;
  // Frames that would reach the sink late are dropped unfiltered, as GstVideoFilter does.
  gst_base_transform_set_qos_enabled(&element->parent, TRUE);
}

gboolean register_element(GstPlugin* plugin) {
  return gst_element_register(plugin, "sureband", GST_RANK_NONE, gst_sureband_get_type());
}

}  // namespace
}  // namespace sureband::gst

#define PACKAGE "sureband"
GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, sureband, "A self-tuning denoiser",
                  sureband::gst::register_element, SUREBAND_VERSION_TEXT, GST_LICENSE_UNKNOWN,
                  PACKAGE, "Unknown package origin")
