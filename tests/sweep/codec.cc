#include "tests/sweep/codec.h"

#include <array>
#include <cmath>

namespace sureband::sweep {
namespace {

constexpr int kSide = 8;
using Block = std::array<std::array<float, kSide>, kSide>;

struct Offset {
  int x;
  int y;
};

Block dct_matrix(bool transposed) {
  Block matrix{};
  for (size_t k = 0; k < kSide; ++k) {
    for (size_t n = 0; n < kSide; ++n) {
      const float angle = 3.14159265F * static_cast<float>((2 * n + 1) * k) / (2 * kSide);
      (transposed ? matrix[n][k] : matrix[k][n]) = (k == 0 ? 0.35355339F : 0.5F) * std::cos(angle);
    }
  }
  return matrix;
}

Block product(const Block& left, const Block& right) {
  Block result{};
  for (size_t row = 0; row < kSide; ++row) {
    std::array<float, kSide> sums{};
    for (size_t k = 0; k < kSide; ++k) {
      for (size_t column = 0; column < kSide; ++column)
        sums[column] += left[row][k] * right[k][column];
    }
    result[row] = sums;
  }
  return result;
}

// Beyond the plane, its edge repeats.
Block block_at(const Picture& plane, Offset corner) {
  Block block;
  int y = corner.y;
  for (auto& row : block) {
    const int source_y = std::clamp(y++, 0, plane.height - 1);
    int x = corner.x;
    for (float& sample : row) sample = plane.at(std::clamp(x++, 0, plane.width - 1), source_y);
  }
  return block;
}

struct Quantiser {
  float step;
  float growth;    // Of the step, with each step in frequency.
  float round_up;  // Added to a magnitude before it is rounded down. Below 0.5, more become zero.
};

void code_block(Picture& plane, Offset corner, const Block& prediction,
                const Quantiser& quantiser) {
  static const Block forward = dct_matrix(false);
  static const Block backward = dct_matrix(true);
  Block block = block_at(plane, corner);
  for (size_t y = 0; y < kSide; ++y) {
    for (size_t x = 0; x < kSide; ++x) block[y][x] -= prediction[y][x];
  }
  block = product(product(forward, block), backward);
  for (size_t v = 0; v < kSide; ++v) {
    for (size_t u = 0; u < kSide; ++u) {
      const float step = quantiser.step * (1 + quantiser.growth * static_cast<float>(u + v));
      const auto steps = static_cast<int>(std::abs(block[v][u]) / step + quantiser.round_up);
      block[v][u] = std::copysign(step * static_cast<float>(steps), block[v][u]);
    }
  }
  block = product(product(backward, block), forward);
  for (int y = 0; y < std::min(kSide, plane.height - corner.y); ++y) {
    for (int x = 0; x < std::min(kSide, plane.width - corner.x); ++x) {
      const auto row = static_cast<size_t>(y);
      const auto column = static_cast<size_t>(x);
      plane.at(corner.x + x, corner.y + y) = prediction[row][column] + block[row][column];
    }
  }
}

float mismatch(const Block& a, const Block& b) {
  std::array<float, kSide> sums{};
  for (size_t y = 0; y < kSide; ++y) {
    for (size_t x = 0; x < kSide; ++x) sums[x] += std::abs(a[y][x] - b[y][x]);
  }
  float total = 0;
  for (const float sum : sums) total += sum;
  return total;
}

}  // namespace

void code_alone(Picture& plane, float step) {
  for (int y = 0; y < plane.height; y += kSide) {
    for (int x = 0; x < plane.width; x += kSide) code_block(plane, {x, y}, {}, {step, 0.5F, 0.5F});
  }
}

void code_predicted(Picture& plane, const Picture& before, float step) {
  // Each block tries no motion, the motion of the block before, and a step to each side of that.
  // Motion takes bits to state, so it has to match clearly better than none.
  constexpr Offset kSteps[] = {{0, 0}, {1, 0}, {-1, 0}, {0, 1}, {0, -1}};
  Offset motion{0, 0};
  for (int y = 0; y < plane.height; y += kSide) {
    for (int x = 0; x < plane.width; x += kSide) {
      const Block block = block_at(plane, {x, y});
      Block prediction = block_at(before, {x, y});
      float least = 0.85F * mismatch(block, prediction);
      const Offset start = motion;
      for (const Offset& aside : kSteps) {
        const Offset tried{start.x + aside.x, start.y + aside.y};
        const Block match = block_at(before, {x + tried.x, y + tried.y});
        if (const float cost = mismatch(block, match); cost < least) {
          least = cost;
          prediction = match;
          motion = tried;
        }
      }
      code_block(plane, {x, y}, prediction, {step, 0, 0.17F});
    }
  }
}

}  // namespace sureband::sweep
