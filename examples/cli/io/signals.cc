#include "examples/cli/io/signals.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <set>

namespace sureband::cli {
namespace {

// SIGBUS comes when a mapped input is cut short by another process.
constexpr std::array kFatalSignals = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGBUS};

// Changed only while the signals are held back, so the handler never meets it half changed. It is
// never destroyed, since a signal may come during exit.
std::set<const char*>* temporaries = nullptr;

volatile sig_atomic_t live_input = -1;
volatile sig_atomic_t interruption = 0;

void set_handler(int number, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(number, &action, nullptr);
}

void remove_temporaries_and_die(int number) {
  if (temporaries != nullptr) {
    for (const char* path : *temporaries) unlink(path);
  }
  // Dying of the signal itself lets a calling shell stop its loop too.
  set_handler(number, SIG_DFL);
  if (raise(number) != 0) _exit(128 + number);
}

// A flag alone could be set just before a read that then waits for ever. Reading /dev/null cannot.
bool end_live_input() {
  const int saved_errno = errno;
  const int nothing = open("/dev/null", O_RDONLY);
  const bool ended = nothing >= 0 && dup2(nothing, live_input) >= 0;
  if (nothing >= 0) close(nothing);
  errno = saved_errno;
  return ended;
}

void on_signal(int number) {
  const bool asks_to_stop = number == SIGINT || number == SIGTERM || number == SIGHUP;
  if (asks_to_stop && live_input >= 0 && interruption == 0 && end_live_input()) {
    interruption = number;
    return;
  }
  remove_temporaries_and_die(number);
}

}  // namespace

void install_signal_handlers() {
  set_handler(SIGPIPE, SIG_IGN);
  set_handler(SIGXFSZ, SIG_IGN);
  for (const int number : kFatalSignals) {
    struct sigaction inherited {};
    sigaction(number, nullptr, &inherited);
    const bool under_nohup = number == SIGHUP && inherited.sa_handler == SIG_IGN;
    if (!under_nohup) set_handler(number, on_signal);
  }
}

void remove_on_signal(const char* path) {
  const SignalsDeferred deferred;
  if (temporaries == nullptr) temporaries = new std::set<const char*>;
  temporaries->insert(path);
}

void keep_on_signal(const char* path) {
  const SignalsDeferred deferred;
  if (temporaries != nullptr) temporaries->erase(path);
}

void end_input_on_signal(int descriptor) { live_input = descriptor; }

void forget_input(int descriptor) {
  if (live_input == descriptor) live_input = -1;
}

bool input_was_interrupted() { return interruption != 0; }

void die_if_interrupted() {
  if (interruption != 0) remove_temporaries_and_die(interruption);
}

SignalsDeferred::SignalsDeferred() {
  sigset_t fatal;
  sigemptyset(&fatal);
  for (const int number : kFatalSignals) sigaddset(&fatal, number);
  pthread_sigmask(SIG_BLOCK, &fatal, &previous_);
}

SignalsDeferred::~SignalsDeferred() { pthread_sigmask(SIG_SETMASK, &previous_, nullptr); }

}  // namespace sureband::cli
