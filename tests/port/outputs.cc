// Checks that integer outputs differ by at most one code between SIMD targets, across builds,
// and those of the live preset not at all.
//   outputs write FILE       saves what each target of this build makes of the same frames
//   outputs compare FILE...  compares every target in the files with every other
#include <algorithm>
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

// One line for each job and target: the job's index, the target, a count, and that many codes.
void write(const char* path) {
  std::FILE* const file = std::fopen(path, "w");
  if (file == nullptr) fail(std::string("cannot write ") + path);
  std::vector<Job> jobs = jobs_with_plain_codes();
  for (size_t index = 0; index < jobs.size(); ++index) {
    Config& config = jobs[index].config;
    for (uint32_t target = 0; (config.simd = simd_target(target)) != nullptr; ++target) {
      workload::Rig rig(config);
      const std::vector<uint8_t>& bytes = rig.run();
      if (bytes == rig.input) fail(jobs[index].name + " changed nothing");
      const size_t step = config.format.bits == 8 ? 1 : 2;
      std::fprintf(file, "%d %s %d", static_cast<int>(index), config.simd,
                   static_cast<int>(bytes.size() / step));
      for (size_t i = 0; i < bytes.size(); i += step) {
        std::fprintf(file, " %d", bytes[i] + (step == 2 ? 256 * bytes[i + 1] : 0));
      }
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

int largest_difference(const Run& a, const Run& b) {
  if (a.codes.size() != b.codes.size()) fail(b.origin + " is out of date");
  int largest = 0;
  for (size_t i = 0; i < a.codes.size(); ++i) {
    largest = std::max(largest, std::abs(a.codes[i] - b.codes[i]));
  }
  return largest;
}

bool compare(const std::vector<std::string>& paths) {
  const std::vector<Job> jobs = jobs_with_plain_codes();
  std::vector<std::vector<Run>> runs_by_job(jobs.size());
  for (const std::string& path : paths) read(path, runs_by_job);
  bool agree = true;
  for (size_t index = 0; index < jobs.size(); ++index) {
    const std::vector<Run>& runs = runs_by_job[index];
    for (size_t a = 0; a < runs.size(); ++a) {
      for (size_t b = 0; b < a; ++b) {
        const int difference = largest_difference(runs[a], runs[b]);
        if (difference <= (jobs[index].config.preset == Preset::live ? 0 : 1)) continue;
        agree = false;
        std::printf("%s: %s and %s are %d codes apart\n", jobs[index].name.c_str(),
                    runs[a].origin.c_str(), runs[b].origin.c_str(), difference);
      }
    }
  }
  std::printf("Compared %d targets on %d jobs.\n", static_cast<int>(runs_by_job[0].size()),
              static_cast<int>(jobs.size()));
  return agree;
}

}  // namespace

int main(int argc, char** argv) {
  const std::string verb = argc > 2 ? argv[1] : "";
  if (verb == "compare") return compare({argv + 2, argv + argc}) ? 0 : 1;
  if (verb != "write") fail("usage: outputs write FILE | compare FILE...");
  write(argv[2]);
  return 0;
}
