#include "tests/bench/cases.h"

#ifdef SUREBAND_BENCH_FFMPEG

extern "C" {
#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
#include <libavutil/imgutils.h>
}

#include <cstring>

#include "tests/bench/scene.h"

namespace sureband::bench {
namespace {

// A one-thread filter graph that is fed the same frame over and over.
class Graph {
 public:
  Graph() = default;
  Graph(const Graph&) = delete;
  Graph& operator=(const Graph&) = delete;
  ~Graph() {
    avfilter_graph_free(&graph_);
    av_frame_free(&input_);
    av_frame_free(&output_);
  }

  bool open(const std::string& filters, AVPixelFormat format) {
    if (graph_ == nullptr || input_ == nullptr || output_ == nullptr) return false;
    input_->format = format;
    input_->width = kWidth;
    input_->height = kHeight;
    input_->pts = 0;
    if (av_frame_get_buffer(input_, 0) < 0) return false;
    std::memset(input_->buf[0]->data, 128, input_->buf[0]->size);
    av_image_copy_plane(input_->data[0], input_->linesize[0], noisy_grey().data(), kWidth, kWidth,
                        kHeight);
    const std::string text = "buffer@in=time_base=1/30:pix_fmt=" + std::to_string(format) +
                             ":video_size=" + std::to_string(kWidth) + "x" +
                             std::to_string(kHeight) + "," + filters + ",buffersink@out";
    // A conversion that FFmpeg slipped in would be counted against the filter.
    avfilter_graph_set_auto_convert(graph_, static_cast<unsigned>(AVFILTER_AUTO_CONVERT_NONE));
    graph_->nb_threads = 1;
    if (avfilter_graph_parse_ptr(graph_, text.c_str(), nullptr, nullptr, nullptr) < 0) return false;
    source_ = avfilter_graph_get_filter(graph_, "buffer@in");
    sink_ = avfilter_graph_get_filter(graph_, "buffersink@out");
    return source_ != nullptr && sink_ != nullptr && avfilter_graph_config(graph_, nullptr) >= 0;
  }

  bool filter_frame() {
    av_frame_unref(output_);
    ++input_->pts;
    return av_buffersrc_write_frame(source_, input_) >= 0 &&
           av_buffersink_get_frame(sink_, output_) >= 0;
  }

  [[nodiscard]] double output_psnr() const { return psnr(output_->data[0], output_->linesize[0]); }

 private:
  AVFilterGraph* graph_ = avfilter_graph_alloc();
  AVFrame* input_ = av_frame_alloc();
  AVFrame* output_ = av_frame_alloc();
  AVFilterContext* source_ = nullptr;
  AVFilterContext* sink_ = nullptr;
};

}  // namespace

void add_ffmpeg_peers(const PeerSettings& settings) {
  av_log_set_level(AV_LOG_ERROR);
  benchmark::AddCustomContext("FFmpeg", av_version_info());
  for (const char* name : {"ffmpeg_bilateral", "ffmpeg_hqdn3d", "ffmpeg_nlmeans", "ffmpeg_bm3d"}) {
    // hqdn3d takes no grey, so it gets the format with the least chroma: an eighth more samples.
    const auto format =
        std::strcmp(name, "ffmpeg_hqdn3d") == 0 ? AV_PIX_FMT_YUV410P : AV_PIX_FMT_GRAY8;
    add_case(name, [format, filters = settings.at(name)](benchmark::State& state) {
      Graph graph;
      if (!graph.open(filters, format))
        return state.SkipWithError("FFmpeg refused the filter graph");
      while (state.KeepRunning()) {
        if (!graph.filter_frame()) return state.SkipWithError("the filter graph gave no frame");
      }
      state.counters["psnr"] = graph.output_psnr();
      state.SetLabel(filters);
    });
  }
}

}  // namespace sureband::bench

#else

void sureband::bench::add_ffmpeg_peers(const PeerSettings& /*settings*/) {}

#endif
