#include "tests/live/twin.h"

#include <cstdlib>

namespace sureband::test {
namespace {

using detail::Family;
using detail::live::kMaxLogSigma;
using detail::live::linear_sigma;
using detail::live::Tables;
using pixel_test::Frame;
using pixel_test::Site;

int up(int a, int b) { return (a + b + 1) >> 1; }
int down(int a, int b) { return (a + b) >> 1; }
int q15(int a, int b) { return static_cast<int>((int64_t{a} * b + 16384) >> 15); }
int entry(const uint8_t (&table)[16], int index) { return table[std::clamp(index, 0, 15)]; }
int in_units(const Tables& tables, int value) { return std::min(value >> tables.unit_bits, 32767); }
int to_even_byte(int word) { return std::min((word + 127 + (word >> 8 & 1)) >> 8, 255); }

template <typename Function>
Grid like(const Grid& grid, const Function& value_at) {
  return {grid.width, grid.height, value_at};
}

// For each quad, the sum of a function of its two columns and its upper row.
template <typename Function>
Grid by_quad(const Grid& samples, const Function& of_column) {
  return {samples.width / 2, samples.height / 2,
          [&](int x, int y) { return of_column(2 * x, 2 * y) + of_column(2 * x + 1, 2 * y); }};
}

Grid sizes_of_difference(const Grid& a, const Grid& b) {
  return by_quad(a, [&](int x, int y) {
    return up(std::abs(a(x, y) - b(x, y)), std::abs(a(x, y + 1) - b(x, y + 1)));
  });
}

int sum_of_nine(const Grid& grid, int x, int y) {
  int sum = 0;
  for (int i = 0; i < 9; ++i) sum += grid(x + i % 3 - 1, y + i / 3 - 1);
  return sum;
}

int field_at(const Tables& tables, int x, int y, int columns, int rows) {
  if (!tables.has_field) return tables.field[0][0];
  constexpr int kNodes = detail::live::kFieldSize;
  const int stride = 256 * (kNodes - 1) * 256 / ((columns + 15) / 16);
  const int across = (stride / 2 + x / 16 * stride) / 256;
  const int along = (2 * y + 1) * 128 * (kNodes - 1) / rows;
  int sum = 32768;
  for (int j = 0; j < kNodes; ++j) {
    for (int i = 0; i < kNodes; ++i) {
      sum += tables.field[j][i] * std::max(256 - std::abs(across - 256 * i), 0) *
             std::max(256 - std::abs(along - 256 * j), 0);
    }
  }
  return sum >> 16;
}

Grid find_log_sigmas(const Tables& tables, const Grid& brightness, int lane_bits) {
  const Grid sums = by_quad(brightness, [&](int x, int y) {
    return std::max(up(brightness(x, y), brightness(x, y + 1)) - tables.black, 0);
  });
  return like(sums, [&](int x, int y) {
    int log_sigma = field_at(tables, x, y, sums.width, sums.height);
    for (int table = 0; table < 3 && tables.has_curve; ++table) {
      const int index = (sums(x, y) << detail::live::kCurveZoom[table]) >> (lane_bits - 3);
      log_sigma += entry(tables.curve[table], index) - detail::live::kCurveBias;
    }
    return std::clamp(log_sigma, 0, kMaxLogSigma);
  });
}

// Updates the quads' states, and raises their log_sigmas by the local rises.
Grid fuse(const Tables& tables, const Grid& input, const Grid& past, int most, Grid& log_sigmas,
          Grid& states) {
  const Grid change = by_quad(input, [&](int x, int y) {
    return ((input(x, y) - past(x, y)) >> 1) - ((past(x, y + 1) - input(x, y + 1)) >> 1);
  });
  const Grid sizes = sizes_of_difference(input, past);
  const Grid motion =
      like(sizes, [&](int x, int y) { return sizes(x, y) + std::abs(change(x, y)); });
  const bool is_uneven = tables.most_local_rise > 0;
  const auto raised = [&](int x, int y) {
    return std::min(log_sigmas(x, y) + (is_uneven ? 3 : 0) * (states(x, y) / 32), kMaxLogSigma);
  };
  const Grid old_log_sigmas = like(log_sigmas, raised);
  const auto over_noise = [&](int x, int y, int sum, int scale) {
    return q15(in_units(tables, sum),
               q15(linear_sigma(kMaxLogSigma - old_log_sigmas(x, y)), scale));
  };
  const Grid broad = like(change, [&](int x, int y) {
    int sum = 0;
    for (int i = 0; i < 15; ++i) sum += change(x + i % 5 - 2, y + i / 5 - 1);
    return sum;
  });
  const auto change_size = [&](int x, int y) {
    return std::min(over_noise(x, y, 4 * std::abs(broad(x, y)), tables.change_scale), 15);
  };
  states = like(states, [&](int x, int y) {
    const int sum = sum_of_nine(change, x, y);
    const int flicker = std::min(std::abs(sum), tables.most_flicker);
    const int pooled = std::max(sum_of_nine(motion, x, y), 4 * motion(x, y));
    const int difference = std::max(pooled - 3 * flicker / 2, 0);
    const int size = over_noise(x, y, 2 * difference, tables.motion_scale);
    const int age = std::min({entry(tables.age_after, states(x, y) % 16),
                              entry(tables.age_allowed, size - tables.motion_start),
                              entry(tables.age_if_repeated, size)});
    if (!is_uneven) return age;
    const int sign = sum < 0 ? 1 : 0;
    const int vote = sign == states(x, y) / 16 % 2
                         ? 0
                         : std::min({entry(tables.vote_if_quiet, size),
                                     entry(tables.vote_if_moving, size - tables.motion_start),
                                     15 - change_size(x, y)});
    const int rise = states(x, y) / 32 + std::max(vote, tables.least_vote) - 1;
    return age + 16 * sign + 32 * std::clamp(rise, 0, tables.most_local_rise);
  });
  log_sigmas = like(log_sigmas, raised);
  const Grid steps = like(states, [&](int x, int y) {
    return q15(broad(x, y), 8 * entry(tables.change_share, change_size(x, y)));
  });
  return like(input, [&](int x, int y) {
    const int moved = std::clamp(past(x, y) + steps(x / 2, y / 2), 0, most);
    return input(x, y) +
           q15(moved - input(x, y), 128 * tables.past_share[states(x / 2, y / 2) % 16]);
  });
}

Grid filter_ring(const Grid& samples, const Grid& guide, const Grid& noise, int radius, int reach) {
  return like(samples, [&](int x, int y) {
    const auto tap = [&](int across, int along) {
      const int other_x = x + reach * across;
      const int other_y = y + reach * along;
      const bool within =
          std::abs(guide(other_x, other_y) - guide(x, y)) <= q15(noise(x / 2, y / 2), radius);
      return within ? samples(other_x, other_y) : guide(x, y);
    };
    const int corners = up(up(tap(-1, -1), tap(1, -1)), up(tap(-1, 1), tap(1, 1)));
    return down(up(corners, samples(x, y)),
                down(up(tap(0, -1), tap(0, 1)), up(tap(-1, 0), tap(1, 0))));
  });
}

Grid smooth_coarse(const Tables& tables, const Grid& fused, const Grid& output, const Grid& noise,
                   int most) {
  const auto quad_sums = [](const Grid& grid) {
    return by_quad(grid, [&](int x, int y) { return up(grid(x, y), grid(x, y + 1)); });
  };
  const Grid quads = quad_sums(fused);
  const Grid centres = quad_sums(output);
  const Grid steps = like(quads, [&](int x, int y) {
    const int radius =
        std::min(q15(noise(x, y), tables.far_radius), most) * tables.coarse_radius / 4;
    int sum = 0;
    for (const int top : {y - 2, y + 1}) {
      for (const int left : {x - 5, x - 2, x + 1, x + 4}) {
        int difference = -4 * centres(x, y);
        for (int i = 0; i < 4; ++i)
          difference += quads(left + i % 2, std::clamp(top + i / 2, 0, quads.height - 1));
        if (std::abs(difference) <= radius) sum += difference;
      }
    }
    return q15(sum, tables.coarse_share);
  });
  return like(output, [&](int x, int y) {
    return std::clamp(output(x, y) + steps(x / 2, y / 2), 0, most);
  });
}

// `most` is the largest sample.
Grid smooth(const Tables& tables, const Grid& fused, const Grid& log_sigmas, const Grid& ages,
            bool has_colour, int most) {
  const Grid columns = like(
      fused, [&](int x, int y) { return up(up(fused(x, y - 1), fused(x, y + 1)), fused(x, y)); });
  const Grid guide = like(fused, [&](int x, int y) {
    return down(down(columns(x - 1, y), columns(x + 1, y)), columns(x, y));
  });
  const Grid noise = like(log_sigmas, [&](int x, int y) {
    return linear_sigma(std::max(log_sigmas(x, y) - tables.radius_drop[ages(x, y)], 0));
  });
  const Grid near = filter_ring(fused, guide, noise, tables.near_radius, 1);
  const Grid far = filter_ring(near, near, noise, tables.far_radius, 2);
  const Grid sizes = sizes_of_difference(fused, guide);
  const Grid detail = like(log_sigmas, [&](int x, int y) {
    const int log_sigma = std::max(log_sigmas(x, y) - tables.detail_drop[ages(x, y)], 0);
    const int inverse = q15(linear_sigma(kMaxLogSigma - log_sigma), tables.detail_scale);
    return std::min(q15(in_units(tables, 64 * sizes(x, y)), inverse), detail::live::kMostDetail);
  });
  const Grid shares = like(log_sigmas, [&](int x, int y) {
    return entry(tables.smooth_share, sum_of_nine(detail, x, y) / 16 - tables.detail_start);
  });
  const Grid output = like(fused, [&](int x, int y) {
    return fused(x, y) + q15(far(x, y) - fused(x, y), 128 * shares(x / 2, y / 2));
  });
  return has_colour ? smooth_coarse(tables, fused, output, noise, most) : output;
}

void mix(Grid& first, Grid& second) {
  const Grid mean = like(first, [&](int x, int y) { return up(first(x, y), second(x, y)); });
  second = like(first, [&](int x, int y) { return 32768 + ((first(x, y) - second(x, y)) >> 1); });
  first = mean;
}

void unmix(Grid& first, Grid& second) {
  const auto side = [&](int sign) {
    return like(first, [&](int x, int y) {
      return std::clamp(first(x, y) + sign * (second(x, y) - 32768), 0, 65535);
    });
  };
  const Grid restored = side(1);
  second = side(-1);
  first = restored;
}

// The group and component of each filtered plane.
std::vector<Site> planes_of(Family family) {
  if (family == Family::gray) return {{0, 0, 0, 0}};
  if (family == Family::yuv) return {{0, 0, 0, 0}, {1, 0, 0, 0}, {1, 1, 0, 0}};
  if (family == Family::rgb) return {{0, 0, 0, 0}, {0, 2, 0, 0}, {0, 1, 0, 0}};
  return {{0, 0, 0, 0}, {0, 3, 0, 0}, {0, 2, 0, 0}, {0, 1, 0, 0}};
}

Grid brightness_of_chroma(const Grid& luma, const Grid& chroma, const detail::Group& group) {
  return like(chroma, [&](int x, int y) {
    const int row = group.scale_y == 1 ? y : y / 2 * 4 + 1 + y % 2;
    return luma(std::min((x + 1) * group.scale_x, luma.width) - 1, std::min(row, luma.height - 1));
  });
}

}  // namespace

Grid Twin::filter(size_t plane, Grid samples, const Grid& brightness, int lane_bits,
                  bool narrow_history, bool has_colour) {
  const Tables& tables = tables_[plane];
  Grid log_sigmas = find_log_sigmas(tables, brightness, lane_bits);
  if (temporal_ && pasts_[plane].width > 0) {
    samples =
        fuse(tables, samples, pasts_[plane], (1 << lane_bits) - 1, log_sigmas, states_[plane]);
  } else {
    states_[plane] = like(log_sigmas, [](int, int) { return 0; });
  }
  pasts_[plane] = like(samples, [&](int x, int y) {
    return narrow_history ? 256 * to_even_byte(samples(x, y)) : samples(x, y);
  });
  return smooth(tables, samples, log_sigmas,
                like(log_sigmas, [&](int x, int y) { return states_[plane](x, y) % 16; }),
                has_colour, (1 << lane_bits) - 1);
}

void Twin::follow_motion(const detail::Geometry& geometry, const Grid& first_plane) {
  const detail::Group& last = geometry.groups[geometry.group_count - 1];
  const bool rgb = geometry.family == Family::rgb;
  const bool is_dense = rgb || (geometry.format.bits > 8 && last.scale_x == 1);
  if (geometry.groups[0].width < (is_dense ? 128 : 64)) return;
  const int unit = rgb && geometry.format.bits == 8 ? 256 : 1;
  const int most = rgb || geometry.format.bits > 8 ? 65535 : 255;
  const auto as_stored = [&](const Grid& grid) {
    return like(grid, [&](int x, int y) { return grid(x, y) / unit; });
  };
  motion_.search(as_stored(first_plane), as_stored(pasts_[0]),
                 (is_dense ? 4 : 16) / geometry.groups[0].scale_y, tables_[0].search_margin,
                 tables_[0].search_stiffness);
  for (int p = 0; p < SUREBAND_MAX_COMPONENTS && pasts_[p].width > 0; ++p) {
    const bool is_chroma = p > 0 && geometry.family == Family::yuv;
    const int across = is_chroma ? last.scale_x : 1;
    const int along = is_chroma ? last.scale_y : 1;
    pasts_[p] = across == 1 ? motion_.interpolated(pasts_[p], unit, most)
                            : motion_.moved(pasts_[p], across, along, 2);
    states_[p] = motion_.moved(states_[p], 2 * across, 2 * along, 1);
  }
}

Frame Twin::process(Frame frame) {
  const detail::Geometry& geometry = frame.geometry();
  const int bits = static_cast<int>(geometry.format.bits);
  const bool rgb = geometry.family == Family::rgb;
  const bool bayer_basis = geometry.family == Family::bayer && bits > 8;
  const int lane_bits = rgb || bits > 8 ? 16 : 8;
  const int spare = lane_bits - bits;
  const std::vector<Site> sites = planes_of(geometry.family);
  std::vector<Grid> planes;
  for (const Site& site : sites) {
    const detail::Group& group = geometry.groups[site.group];
    planes.emplace_back(detail::round_up(group.width, 2), detail::round_up(group.height, 2),
                        [&](int x, int y) {
                          const Site at{site.group, site.component, std::min(x, group.width - 1),
                                        std::min(y, group.height - 1)};
                          return static_cast<int>(frame.get(at)) << spare;
                        });
  }

  std::vector<Grid> brightness = planes;
  if (rgb) {
    mix(planes[0], planes[1]);
    mix(planes[0], planes[2]);
    brightness = {planes[0], planes[0], planes[0]};
  } else if (bayer_basis) {
    mix(planes[0], planes[1]);
    mix(planes[3], planes[2]);
    brightness = {{}, planes[0], planes[3], {}};
    mix(planes[0], planes[3]);
    brightness[0] = brightness[3] = planes[0];
  } else if (geometry.family == Family::yuv) {
    brightness[1] = brightness[2] = brightness_of_chroma(planes[0], planes[1], geometry.groups[1]);
  }
  if (temporal_ && pasts_[0].width > 0) follow_motion(geometry, planes[0]);
  for (size_t p = 0; p < planes.size(); ++p)
    planes[p] = filter(p, planes[p], brightness[p], lane_bits, spare == 8, planes.size() > 1);
  if (rgb || bayer_basis) {
    unmix(planes[0], planes.back());
    if (bayer_basis) unmix(planes[3], planes[2]);
    unmix(planes[0], planes[1]);
  }

  frame.for_each_site([&](const Site& site) {
    for (size_t p = 0; p < planes.size(); ++p) {
      if (sites[p].group != site.group || sites[p].component != site.component) continue;
      const int value = planes[p](site.x, site.y);
      const int code = spare == 8 ? to_even_byte(value) : (value + (1 << spare) / 2) >> spare;
      frame.set(site, static_cast<float>(std::min(code, (1 << bits) - 1)));
    }
  });
  return frame;
}

}  // namespace sureband::test
