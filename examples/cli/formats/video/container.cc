#include "examples/cli/formats/video/container.h"

#include <utility>

#include "examples/cli/error.h"
#include "examples/cli/text.h"

namespace sureband::cli::video {
namespace {

// The tags that have places of their own in MP4 or QuickTime.
constexpr const char* kMp4Tags =
    "album,album_artist,artist,comment,composer,copyright,creation_time,date,description,disc,"
    "encoder,episode_id,genre,grouping,keywords,location,location-eng,lyrics,network,show,"
    "synopsis,timecode,title,track";

const AVOutputFormat* muxer_like(const AVFormatContext& original) {
  std::string name = original.iformat->name;
  if (is_listed("mov", name.c_str())) {
    const AVDictionaryEntry* brand = av_dict_get(original.metadata, "major_brand", nullptr, 0);
    name = brand == nullptr || starts_with(brand->value, "qt") ? "mov" : "mp4";
  }
  return av_guess_format(name.substr(0, name.find(',')).c_str(), nullptr, nullptr);
}

OutputFile new_file(const AVOutputFormat* muxer, const char* name) {
  AVFormatContext* file = nullptr;
  require(avformat_alloc_output_context2(&file, muxer, nullptr, name), "cannot start a file");
  file->strict_std_compliance = FF_COMPLIANCE_EXPERIMENTAL;  // As FLAC in MP4 is for FFmpeg 5.
  return OutputFile(file);
}

AVStream& new_stream(AVFormatContext& file, const AVCodecParameters& parameters,
                     AVRational time_base) {
  AVStream& stream = *allocated(avformat_new_stream(&file, nullptr));
  require(avcodec_parameters_copy(stream.codecpar, &parameters), "cannot describe a stream");
  stream.time_base = time_base;
  stream.sample_aspect_ratio = parameters.sample_aspect_ratio;
  // A four-letter code means a codec only in the containers that list it. Without one, the muxer
  // takes its own. Uncompressed video has its pixel format there.
  const AVCodecTag* const* codes = file.oformat->codec_tag;
  unsigned own_code = 0;
  if (codes == nullptr || (av_codec_get_id(codes, parameters.codec_tag) != parameters.codec_id &&
                           av_codec_get_tag2(codes, parameters.codec_id, &own_code) != 0)) {
    stream.codecpar->codec_tag = 0;
  }
  return stream;
}

}  // namespace

Container::Container(Sink& sink, const WriteSettings& settings, const AVFormatContext* original)
    : settings_(settings) {
  capture_log();
  // FFmpeg's own muxer for .m4v takes no HEVC. The name only tells .m2ts from .ts.
  const std::string& extension = settings.encoding.container;
  const std::string name = "video." + (extension == "m4v" ? "mp4" : extension);
  const AVOutputFormat* muxer = av_guess_format("matroska", nullptr, nullptr);
  if (original != nullptr) muxer = muxer_like(*original);
  if (!extension.empty()) muxer = av_guess_format(nullptr, name.c_str(), nullptr);
  if (muxer == nullptr || (muxer->flags & AVFMT_NOFILE) != 0) {
    throw Error(settings.name + ": FFmpeg cannot write this kind of video file; use .mkv");
  }
  like_original_ = original != nullptr && is_listed(muxer->name, original->iformat->name);

  ByteStream::Calls calls;
  calls.write = [&sink](uint64_t /*offset*/, std::string_view bytes) { sink.write(bytes); };
  if (sink.seekable_descriptor() >= 0) {
    calls.write = [this, &file = seekable_.emplace(sink, settings.name)](uint64_t offset,
                                                                         std::string_view bytes) {
      file.write_at(offset, bytes);
      size_ = std::max<uint64_t>(size_, offset + bytes.size());
    };
    calls.size = [this] { return size_; };
  }
  bytes_ = std::make_unique<ByteStream>(std::move(calls));
  file_ = new_file(muxer, name.c_str());
  file_->pb = bytes_->get();
  // The MP4 muxer reads its own file, to move the index to the front.
  file_->opaque = this;
  file_->io_open = [](AVFormatContext* file, AVIOContext** bytes, const char*, int,
                      AVDictionary**) {
    const auto& reopened = static_cast<Container*>(file->opaque)->reopened_;
    *bytes = reopened ? reopened->get() : nullptr;
    return reopened ? 0 : AVERROR(EPERM);
  };
  file_->io_close2 = [](AVFormatContext*, AVIOContext*) { return 0; };
}

bool Container::may_hold(AVCodecID codec) const {
  const int answer = avformat_query_codec(file_->oformat, codec, FF_COMPLIANCE_NORMAL);
  if (answer > 0) return true;
  // A transport stream would take any other too, as data that no player knows.
  if (is("mpegts")) {
    return is_listed(avcodec_get_name(codec),
                     "h264,hevc,mpeg4,aac,aac_latm,ac3,eac3,dts,mp3,opus,dvb_subtitle");
  }
  return answer < 0 && like_original_;
}

int Container::try_streams(const AVCodecContext& video, const AVCodecParameters* other) const {
  const ByteStream nowhere(
      {nullptr, [](uint64_t, std::string_view) {}, [] { return uint64_t{0}; }});
  const OutputFile trial = new_file(file_->oformat, file_->url);
  trial->pb = nowhere.get();
  new_stream(*trial, *parameters_of(video), video.time_base).avg_frame_rate = video.framerate;
  if (other != nullptr) new_stream(*trial, *other, {1, std::max(other->sample_rate, 1000)});
  return avformat_write_header(trial.get(), nullptr);
}

AVStream& Container::add_stream(const AVCodecParameters& parameters, AVRational time_base) {
  last_times_.push_back(AV_NOPTS_VALUE);
  return new_stream(*file_, parameters, time_base);
}

void Container::write_header() {
  if (is_mp4_family()) {
    std::string flags = seekable_ ? "faststart" : "frag_keyframe+delay_moov";
    const AVDictionaryEntry* tag = nullptr;
    bool own_tags = false;  // Such as a phone's model and position.
    while ((tag = av_dict_get(file_->metadata, "", tag, AV_DICT_IGNORE_SUFFIX)) != nullptr) {
      own_tags = own_tags || !is_listed(tag->key, kMp4Tags);
    }
    if (own_tags) flags += "+use_metadata_tags";
    check(av_opt_set(file_->priv_data, "movflags", flags.c_str(), 0));
  }
  check(avformat_write_header(file_.get(), nullptr));
}

void Container::write(AVPacket& packet, const AVStream& stream, AVRational time_base) {
  av_packet_rescale_ts(&packet, time_base, stream.time_base);
  packet.stream_index = stream.index;
  packet.pos = -1;
  // Before FFmpeg 6, Matroska's demuxer takes Opus's delay off the times, but its muxer does not
  // put it back. The sound would move ahead of the pictures.
  const AVCodecParameters& codec = *stream.codecpar;
  if (LIBAVFORMAT_VERSION_MAJOR < 60 && codec.codec_id == AV_CODEC_ID_OPUS && is("matroska,webm") &&
      packet.pts != AV_NOPTS_VALUE) {
    const int64_t delay = av_rescale_q(codec.initial_padding, {1, 48000}, stream.time_base);
    packet.dts = packet.pts = av_sat_add64(packet.pts, delay);
  }
  // A muxer refuses times that do not rise, as after rounding or in a careless recording.
  int64_t& last = last_times_[static_cast<size_t>(stream.index)];
  if (packet.dts != AV_NOPTS_VALUE) {
    const bool may_repeat = (file_->oformat->flags & AVFMT_TS_NONSTRICT) != 0;
    if (last != AV_NOPTS_VALUE)
      packet.dts = std::max(packet.dts, av_sat_add64(last, may_repeat ? 0 : 1));
    if (packet.pts != AV_NOPTS_VALUE) packet.pts = std::max(packet.pts, packet.dts);
    last = packet.dts;
  }
  check(av_interleaved_write_frame(file_.get(), &packet));
}

void Container::finish() {
  reopen();
  check(av_write_trailer(file_.get()));
}

void Container::reopen() {
  if (!seekable_) return;
  ByteStream::Calls calls;
  calls.read = [&file = *seekable_](uint64_t offset, uint8_t* destination, size_t count) {
    return file.read_at(offset, destination, count);
  };
  calls.size = [this] { return size_; };
  reopened_ = std::make_unique<ByteStream>(std::move(calls));
}

InputFile Container::read_back() {
  reopen();
  if (!reopened_) return nullptr;
  int code = 0;
  InputFile file = open_demuxer(*reopened_, nullptr, code);
  if (file && avformat_find_stream_info(file.get(), nullptr) < 0) file.reset();
  return file;
}

void Container::check(int code) const {
  bytes_->throw_if_failed();
  require(code, settings_.name + ": cannot write");
}

}  // namespace sureband::cli::video
