// Leaves no temporary file behind when a signal ends the process.
#ifndef SUREBAND_EXAMPLES_CLI_IO_SIGNALS_H_
#define SUREBAND_EXAMPLES_CLI_IO_SIGNALS_H_

#include <csignal>

namespace sureband::cli {

// Also turns a closed pipe and a file size limit from signals into write errors.
void install_signal_handlers();

// The text must stay in place until the same pointer is given to keep_on_signal().
void remove_on_signal(const char* path);
void keep_on_signal(const char* path);

// Holds back the signals that end the process, from this thread and any that it starts.
class SignalsDeferred {
 public:
  SignalsDeferred();
  SignalsDeferred(const SignalsDeferred&) = delete;
  SignalsDeferred& operator=(const SignalsDeferred&) = delete;
  ~SignalsDeferred();

 private:
  sigset_t previous_{};
};

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_IO_SIGNALS_H_
