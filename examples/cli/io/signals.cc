#include "examples/cli/io/signals.h"

#include <unistd.h>

#include <array>
#include <atomic>

namespace sureband::cli {
namespace {

// SIGBUS comes when a mapped input is cut short by another process.
constexpr std::array kFatalSignals = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGBUS};

// One each for the output, the report and the comparison.
std::array<std::atomic<const char*>, 3> temporaries{};

void replace_temporary(const char* from, const char* to) {
  for (auto& slot : temporaries) {
    const char* expected = from;
    if (slot.compare_exchange_strong(expected, to)) return;
  }
}

void set_handler(int number, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  sigaction(number, &action, nullptr);
}

void remove_temporaries_and_die(int number) {
  for (const auto& slot : temporaries) {
    if (const char* path = slot.load()) unlink(path);
  }
  // Dying of the signal itself lets a calling shell stop its loop too.
  set_handler(number, SIG_DFL);
  if (raise(number) != 0) _exit(128 + number);
}

}  // namespace

void install_signal_handlers() {
  set_handler(SIGPIPE, SIG_IGN);
  set_handler(SIGXFSZ, SIG_IGN);
  for (const int number : kFatalSignals) {
    struct sigaction inherited {};
    sigaction(number, nullptr, &inherited);
    const bool under_nohup = number == SIGHUP && inherited.sa_handler == SIG_IGN;
    if (!under_nohup) set_handler(number, remove_temporaries_and_die);
  }
}

void remove_on_signal(const char* path) { replace_temporary(nullptr, path); }

void keep_on_signal(const char* path) { replace_temporary(path, nullptr); }

SignalsDeferred::SignalsDeferred() {
  sigset_t fatal;
  sigemptyset(&fatal);
  for (const int number : kFatalSignals) sigaddset(&fatal, number);
  pthread_sigmask(SIG_BLOCK, &fatal, &previous_);
}

SignalsDeferred::~SignalsDeferred() { pthread_sigmask(SIG_SETMASK, &previous_, nullptr); }

}  // namespace sureband::cli
