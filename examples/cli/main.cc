// The sureband command.
#include <fcntl.h>
#include <unistd.h>

#include <cstdio>
#include <exception>
#include <new>

#include "examples/cli/error.h"
#include "examples/cli/io/signals.h"
#include "examples/cli/job.h"

namespace {

constexpr int kFailure = 1;
constexpr int kBadUsage = 2;

// Otherwise a file could get the number of a closed standard stream, and with it our messages.
void occupy_standard_streams() {
  int descriptor = 0;
  while (descriptor >= 0 && descriptor <= STDERR_FILENO) descriptor = open("/dev/null", O_RDONLY);
  if (descriptor >= 0) close(descriptor);
}

}  // namespace

int main(int argc, char** argv) {
  namespace cli = sureband::cli;
  occupy_standard_streams();
  cli::install_signal_handlers();
  try {
    if (const auto options = cli::parse_options(argc, argv)) cli::run_job(*options);
    cli::die_if_interrupted();
    return 0;
  } catch (const cli::UsageError& error) {
    std::fprintf(stderr, "sureband: %s\nTry 'sureband --help'.\n", error.what());
    return kBadUsage;
  } catch (const std::bad_alloc&) {
    std::fputs("sureband: not enough memory\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "sureband: %s\n", error.what());
  }
  cli::die_if_interrupted();
  return kFailure;
}
