// Checks that SIMD targets agree on integer outputs, across builds; agree() says how closely.
//   outputs write FILE       saves what each target of this build makes of the same frames
//   outputs compare FILE...  compares every target in the files with every other
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "tests/port/workload.h"

namespace {

using namespace sureband;
using workload::fail;
using workload::Job;

struct Run {
  std::string origin;
  std::vector<int> codes;
};

// In the others, a byte or a word is not one code. They share their arithmetic with these.
std::vector<Job> jobs_with_plain_codes() {
  std::vector<Job> jobs = workload::jobs(76, 48);
  const auto is_not_plain = [](const Job& job) {
    const Format format = job.config.format;
    return format.bits == 32 || format.layout == Layout::p010 ||
           format.layout >= Layout::rggb_csi2p;
  };
  jobs.erase(std::remove_if(jobs.begin(), jobs.end(), is_not_plain), jobs.end());
  return jobs;
}

std::vector<int> codes_in(const std::vector<uint8_t>& bytes, Format format) {
  const size_t step = format.bits == 8 ? 1 : 2;
  std::vector<int> codes;
  for (size_t i = 0; i < bytes.size(); i += step)
    codes.push_back(bytes[i] + (step == 2 ? 256 * bytes[i + 1] : 0));
  return codes;
}

// In codes.
struct Difference {
  int largest = 0;
  double rms = 0;
};

Difference difference(const std::vector<int>& a, const std::vector<int>& b) {
  int largest = 0;
  int64_t squares = 0;
  for (size_t i = 0; i < a.size(); ++i) {
    const int apart = std::abs(a[i] - b[i]);
    largest = std::max(largest, apart);
    squares += int64_t{apart} * apart;
  }
  return {largest, std::sqrt(static_cast<double>(squares) / static_cast<double>(a.size()))};
}

// The live preset is exact once it is given the noise, and rounding moves the others by one code.
// With a history, rounding can also tip the choice between two motion vectors, or two readings of
// the noise, that are equally good. A few pixels then differ by many codes, so those jobs are held
// to a root mean square of 0.4 in 255, which is a twentieth of their noise.
bool agree(const Config& config, Difference found) {
  const NoiseKind kind = config.noise.kind;
  if (config.preset == Preset::live &&
      (kind == NoiseKind::given || kind == NoiseKind::sensor_given))
    return found.largest == 0;
  // A DCT coefficient on a threshold tips SURE's derivative, and so the weights around it. That
  // moves pixels by about a thousandth of the noise, which shows only in 16 bits.
  if (!config.temporal && config.format.bits >= 16) return found.largest <= 4 && found.rms < 0.5;
  if (!config.temporal) return found.largest <= 1;
  return found.rms <= 0.4 * (1 << (config.format.bits - 8));
}

// Shows that agree() can fail: it must tell a clip's last frame from that frame filtered alone.
void require_history_to_show(const Job& job, workload::Rig& rig) {
  const std::vector<int> fused = codes_in(rig.output, job.config.format);
  rig.denoiser.reset();
  const Difference found = difference(fused, codes_in(rig.run(), job.config.format));
  if (agree(job.config, found)) fail(job.name + " would pass with its history lost");
}

// One line for each job and target: the job's index, the target, a count, and that many codes.
void write(const char* path) {
  std::FILE* const file = std::fopen(path, "w");
  if (file == nullptr) fail(std::string("cannot write ") + path);
  std::vector<Job> jobs = jobs_with_plain_codes();
  for (size_t index = 0; index < jobs.size(); ++index) {
    Config& config = jobs[index].config;
    for (uint32_t target = 0; (config.simd = simd_target(target)) != nullptr; ++target) {
      workload::Rig rig(config);
      const std::vector<int> codes = codes_in(rig.run_clip(), config.format);
      if (rig.output == rig.input) fail(jobs[index].name + " changed nothing");
      if (config.temporal) require_history_to_show(jobs[index], rig);
      std::fprintf(file, "%d %s %d", static_cast<int>(index), config.simd,
                   static_cast<int>(codes.size()));
      for (const int code : codes) std::fprintf(file, " %d", code);
      std::fputc('\n', file);
    }
  }
  if (std::fclose(file) != 0) fail(std::string("cannot write ") + path);
}

// Empty at the end of the file.
std::string next_word(std::FILE* file) {
  char word[32] = {};
  return std::fscanf(file, "%31s", word) == 1 ? word : "";
}

size_t number_in(const std::string& word) { return std::strtoul(word.c_str(), nullptr, 10); }

void read(const std::string& path, std::vector<std::vector<Run>>& runs_by_job) {
  std::FILE* const file = std::fopen(path.c_str(), "r");
  if (file == nullptr) fail(path + " is missing; tests/run makes it");
  size_t index = 0;
  for (std::string word; !(word = next_word(file)).empty();) {
    index = number_in(word);
    if (index >= runs_by_job.size()) fail(path + " is out of date");
    Run run{next_word(file) + " in " + path, {}};
    run.codes.resize(number_in(next_word(file)));
    for (int& code : run.codes) code = static_cast<int>(number_in(next_word(file)));
    runs_by_job[index].push_back(std::move(run));
  }
  std::fclose(file);
  if (index + 1 != runs_by_job.size()) fail(path + " is incomplete; tests/run makes it");
}

bool compare(const std::vector<std::string>& paths) {
  const std::vector<Job> jobs = jobs_with_plain_codes();
  std::vector<std::vector<Run>> runs_by_job(jobs.size());
  for (const std::string& path : paths) read(path, runs_by_job);
  bool all_agree = true;
  for (size_t index = 0; index < jobs.size(); ++index) {
    const std::vector<Run>& runs = runs_by_job[index];
    for (size_t a = 0; a < runs.size(); ++a) {
      for (size_t b = 0; b < a; ++b) {
        if (runs[a].codes.size() != runs[b].codes.size()) fail(runs[b].origin + " is out of date");
        const Difference found = difference(runs[a].codes, runs[b].codes);
        if (agree(jobs[index].config, found)) continue;
        all_agree = false;
        std::printf("%s: %s and %s are up to %d codes apart, and %.2f in root mean square\n",
                    jobs[index].name.c_str(), runs[a].origin.c_str(), runs[b].origin.c_str(),
                    found.largest, found.rms);
      }
    }
  }
  std::printf("Compared %d targets on %d jobs.\n", static_cast<int>(runs_by_job[0].size()),
              static_cast<int>(jobs.size()));
  return all_agree;
}

}  // namespace

int main(int argc, char** argv) {
  const std::string verb = argc > 2 ? argv[1] : "";
  if (verb == "compare") return compare({argv + 2, argv + argc}) ? 0 : 1;
  if (verb != "write") fail("usage: outputs write FILE | compare FILE...");
  write(argv[2]);
  return 0;
}
