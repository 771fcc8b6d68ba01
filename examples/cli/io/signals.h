// What a signal to stop does: it ends a recording in good order, and leaves no temporary file.
#ifndef SUREBAND_EXAMPLES_CLI_IO_SIGNALS_H_
#define SUREBAND_EXAMPLES_CLI_IO_SIGNALS_H_

#include <csignal>

namespace sureband::cli {

// Also turns a closed pipe and a file size limit from signals into write errors.
void install_signal_handlers();

// The text must stay in place until the same pointer is given to keep_on_signal().
void remove_on_signal(const char* path);
void keep_on_signal(const char* path);

// A live stream cannot be read again. So the next SIGINT, SIGTERM or SIGHUP only brings this
// descriptor to its end, and the frames so far can be kept. A second one ends the process.
void end_input_on_signal(int descriptor);
void forget_input(int descriptor);  // Before it is closed.
bool input_was_interrupted();
// Lets such a signal take its course at last, if one came.
void die_if_interrupted();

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
