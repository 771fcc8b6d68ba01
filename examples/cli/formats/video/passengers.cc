#include "examples/cli/formats/video/passengers.h"

#include <cstring>

#include "examples/cli/text.h"

namespace sureband::cli::video {
namespace {

constexpr const char* kFailure = "cannot copy the tags";

// Leaves out the tags whose names start with any of these.
void copy_tags(const AVDictionary* from, AVDictionary*& to,
               std::initializer_list<const char*> stale = {}) {
  require(av_dict_copy(&to, from, 0), kFailure);
  for (const char* prefix : stale) {
    while (const AVDictionaryEntry* tag = av_dict_get(to, prefix, nullptr, AV_DICT_IGNORE_SUFFIX)) {
      av_dict_set(&to, std::string(tag->key).c_str(), nullptr, 0);
    }
  }
}

void copy_description(const AVStream& from, AVStream& to, bool encoded_afresh) {
  to.disposition = from.disposition;
  to.avg_frame_rate = from.avg_frame_rate;
  to.r_frame_rate = from.r_frame_rate;
  if (encoded_afresh) {
    copy_tags(from.metadata, to.metadata,
              {"encoder", "BPS", "NUMBER_OF_", "_STATISTICS_", "DURATION"});
  } else {
    copy_tags(from.metadata, to.metadata, {"DURATION"});
  }
}

std::string title_of(const AVStream& stream) {
  const char* type = av_get_media_type_string(stream.codecpar->codec_type);
  return "stream " + std::to_string(stream.index) + " (" + (type != nullptr ? type : "data") +
         ", " + avcodec_get_name(stream.codecpar->codec_id) + ")";
}

// The demuxer has turned these into chapters and a tag, from which the muxer makes them again.
bool is_made_again(const AVStream& stream, const AVFormatContext& file) {
  const AVCodecParameters& codec = *stream.codecpar;
  if (codec.codec_type != AVMEDIA_TYPE_DATA) return false;
  return (codec.codec_tag == MKTAG('t', 'm', 'c', 'd')) ||
         (codec.codec_tag == MKTAG('t', 'e', 'x', 't') && file.nb_chapters > 0);
}

}  // namespace

Passengers::Passengers(Source& source, Container& container, const Warn& warn)
    : source_(source), container_(container), warn_(warn) {
  source.on_other_packet = [this](AVPacket& packet) { carry(packet); };
}

AVStream& Passengers::start(const AVCodecContext& video) {
  const AVFormatContext& original = source_.file();
  for (unsigned i = 0; i < original.nb_streams; ++i) {
    if (original.streams[i] == &source_.stream()) {
      routes_.emplace_back().stream = &add_video(video);
    } else {
      routes_.push_back(add_other(*original.streams[i], video));
    }
  }
  copy_file_tags();
  // A broadcast's clock starts anywhere, and other containers would show that as a blank lead-in.
  if ((original.iformat->flags & AVFMT_TS_DISCONT) != 0 && !container_.is("mpegts,mpeg,svcd") &&
      original.start_time != AV_NOPTS_VALUE) {
    container_.file().output_ts_offset = -original.start_time;
  }
  container_.write_header();
  for (const Packet& packet : early_) carry(*packet);
  early_.clear();
  return *routes_[static_cast<size_t>(source_.stream().index)].stream;
}

AVStream& Passengers::add_video(const AVCodecContext& video) {
  const AVStream& original = source_.stream();
  const CodecParameters parameters = parameters_of(video);
  // Players can be particular about it: Apple's take HEVC only as hvc1.
  if (parameters->codec_id == original.codecpar->codec_id && parameters->codec_tag == 0 &&
      parameters->codec_id != AV_CODEC_ID_RAWVIDEO && container_.is_like_original()) {
    parameters->codec_tag = original.codecpar->codec_tag;
  }
  const bool own_clock = source_.has_times() && !container_.counts_frames();
  AVStream& stream =
      container_.add_stream(*parameters, own_clock ? original.time_base : video.time_base);
  copy_description(original, stream, true);
  if (!source_.has_times() || stream.avg_frame_rate.num <= 0) {
    stream.avg_frame_rate = stream.r_frame_rate = video.framerate;
  }
  for (const AVPacketSideData& data : side_data_of(original)) {
    if (data.type == AV_PKT_DATA_DOVI_CONF) {
      warn_("cannot keep the Dolby Vision data");
    } else if (!is_one_of(data.type, {AV_PKT_DATA_CPB_PROPERTIES, AV_PKT_DATA_PALETTE})) {
      add_side_data(stream, data);
    }
  }
  return stream;
}

Passengers::Route Passengers::add_other(const AVStream& original, const AVCodecContext& video) {
  const AVCodecParameters& codec = *original.codecpar;
  const bool cover = (original.disposition & AV_DISPOSITION_ATTACHED_PIC) != 0;
  Route route;
  if (is_made_again(original, source_.file())) return route;
  if (cover && container_.is("matroska")) return {&attach_cover(original), false, nullptr};
  bool fits = codec.codec_id != AV_CODEC_ID_NONE &&
              (container_.may_hold(codec.codec_id) || container_.is_like_original());
  if (codec.codec_type == AVMEDIA_TYPE_ATTACHMENT) fits = container_.is("matroska");
  if (cover) fits = container_.is("mp4");
  if (fits && (cover || codec.codec_type == AVMEDIA_TYPE_ATTACHMENT ||
               container_.try_streams(video, &codec) >= 0)) {
    route.stream = &container_.add_stream(codec, original.time_base);
    route.stream->sample_aspect_ratio = original.sample_aspect_ratio;
    copy_description(original, *route.stream, false);
    for (const AVPacketSideData& data : side_data_of(original)) add_side_data(*route.stream, data);
    if (codec.codec_type == AVMEDIA_TYPE_VIDEO && !cover) {
      warn_(title_of(original) + " is copied, not denoised");
    }
    return route;
  }
  if (codec.codec_type == AVMEDIA_TYPE_AUDIO) {
    route.sound = SoundConverter::open(original, container_, video);
  }
  if (!route.sound) {
    warn_("cannot keep " + title_of(original) + " in " + container_.name());
    return route;
  }
  const AVCodecContext& encoder = route.sound->encoder();
  warn_("cannot copy " + title_of(original) + " into " + container_.name() + ", so it becomes " +
        avcodec_get_name(encoder.codec_id));
  route.stream = &container_.add_stream(*parameters_of(encoder), encoder.time_base);
  copy_description(original, *route.stream, true);
  return route;
}

// Matroska's muxer would make a second video of a cover, which that format keeps as an attachment.
AVStream& Passengers::attach_cover(const AVStream& original) {
  const AVPacket& picture = original.attached_pic;
  const CodecParameters file(allocated(avcodec_parameters_alloc()));
  file->codec_type = AVMEDIA_TYPE_ATTACHMENT;
  file->codec_id = original.codecpar->codec_id;
  const auto bytes = static_cast<size_t>(picture.size);
  file->extradata =
      static_cast<uint8_t*>(allocated(av_mallocz(bytes + AV_INPUT_BUFFER_PADDING_SIZE)));
  file->extradata_size = picture.size;
  std::copy_n(picture.data, bytes, file->extradata);
  AVStream& stream = container_.add_stream(*file, original.time_base);
  copy_tags(original.metadata, stream.metadata);
  const char* name = file->codec_id == AV_CODEC_ID_PNG ? "cover.png" : "cover.jpg";
  av_dict_set(&stream.metadata, "filename", name, AV_DICT_DONT_OVERWRITE);
  return stream;
}

void Passengers::copy_file_tags() {
  const AVFormatContext& original = source_.file();
  AVFormatContext& file = container_.file();
  copy_tags(original.metadata, file.metadata,
            {"major_brand", "minor_version", "compatible_brands"});
  for (unsigned i = 0; i < original.nb_chapters; ++i) {
    auto* chapter =
        static_cast<AVChapter*>(allocated(av_memdup(original.chapters[i], sizeof(AVChapter))));
    chapter->metadata = nullptr;
    int count = static_cast<int>(file.nb_chapters);
    require(av_dynarray_add_nofree(static_cast<void*>(&file.chapters), &count, chapter), kFailure);
    ++file.nb_chapters;
    copy_tags(original.chapters[i]->metadata, chapter->metadata);
  }
}

void Passengers::carry(AVPacket& packet) {
  if (routes_.empty()) {
    early_.emplace_back(allocated(av_packet_clone(&packet)));
    return;
  }
  const auto index = static_cast<size_t>(packet.stream_index);
  const AVStream& original = *source_.file().streams[index];
  if (index >= routes_.size())
    return warn_("cannot keep " + title_of(original) + ", which starts late");
  const Route& route = routes_[index];
  if (route.sound) return convert_sound(route, &packet);
  if (route.stream != nullptr && route.has_packets) {
    container_.write(packet, *route.stream, original.time_base);
  }
}

void Passengers::convert_sound(const Route& route, const AVPacket* packet) {
  route.sound->convert(packet, [&](AVPacket& converted) {
    container_.write(converted, *route.stream, route.sound->encoder().time_base);
  });
}

void Passengers::flush() {
  for (const Route& route : routes_) {
    if (route.sound) convert_sound(route, nullptr);
  }
}

}  // namespace sureband::cli::video
