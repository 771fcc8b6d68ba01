// The ways in which the command fails.
#ifndef SUREBAND_EXAMPLES_CLI_ERROR_H_
#define SUREBAND_EXAMPLES_CLI_ERROR_H_

#include <stdexcept>
#include <string>
#include <system_error>

#include "sureband/sureband.hpp"

namespace sureband::cli {

class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The command line is at fault, whatever the files hold.
class UsageError : public Error {
 public:
  using Error::Error;
};

// A stream broke off. The frames before the break are good.
class CutShort : public Error {
 public:
  using Error::Error;
};

inline void check(const Status& status) {
  if (!status.ok()) throw Error(status.message);
}

[[noreturn]] inline void throw_system_error(const std::string& what, int number) {
  throw Error(what + ": " + std::generic_category().message(number));
}

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_ERROR_H_
