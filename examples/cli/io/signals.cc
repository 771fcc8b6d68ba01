#include "examples/cli/io/signals.h"

#include <unistd.h>

#include <array>
#include <set>

namespace sureband::cli {
namespace {

// SIGBUS comes when a mapped input is cut short by another process.
constexpr std::array kFatalSignals = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGBUS};

// Changed only while the signals are held back, so the handler never meets it half changed. It is
// never destroyed, since a signal may come during exit.
std::set<const char*>* temporaries = nullptr;

void set_handler(int number, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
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

void remove_on_signal(const char* path) {
  const SignalsDeferred deferred;
  if (temporaries == nullptr) temporaries = new std::set<const char*>;
  temporaries->insert(path);
}

void keep_on_signal(const char* path) {
  const SignalsDeferred deferred;
  if (temporaries != nullptr) temporaries->erase(path);
}

SignalsDeferred::SignalsDeferred() {
  sigset_t fatal;
  sigemptyset(&fatal);
  for (const int number : kFatalSignals) sigaddset(&fatal, number);
  pthread_sigmask(SIG_BLOCK, &fatal, &previous_);
}

SignalsDeferred::~SignalsDeferred() { pthread_sigmask(SIG_SETMASK, &previous_, nullptr); }

}  // namespace sureband::cli
