// Runs the tests on bare metal. Of doctest's options it takes --source-file=*PART*,
// --test-case=*PART* and --test-suite-exclude=NAME.
#include <cstdlib>
#include <string_view>

#include "tests/port/bare_metal/doctest/doctest.h"

namespace doctest::detail {
namespace {

Test* first_test = nullptr;
Test** end_of_tests = &first_test;
const Test* running = nullptr;
int assertions = 0;
int failures = 0;
int subcases_met = 0;
int wanted_subcase = 0;

// The value of `option`, without its stars, or nothing if `argument` is another option.
std::string value_of(std::string_view argument, std::string_view option) {
  if (argument.substr(0, option.size()) != option) return {};
  std::string value(argument.substr(option.size()));
  value.erase(std::remove(value.begin(), value.end(), '*'), value.end());
  return value;
}

bool is_wanted(const Test& test, std::string_view argument) {
  const auto has = [&](std::string_view text, const char* option) {
    return text.find(value_of(argument, option)) != std::string_view::npos;
  };
  const std::string excluded = value_of(argument, "--test-suite-exclude=");
  return has(test.file, "--source-file=") && has(test.title.name, "--test-case=") &&
         (excluded.empty() || excluded != test.title.marks.suite);
}

void run(const Test& test) {
  running = &test;
  wanted_subcase = 0;
  do {
    subcases_met = 0;
    test.body();
  } while (++wanted_subcase < subcases_met);
}

}  // namespace

Test::Test(void (*function)(), const char* source, const Title& heading)
    : body(function), file(source), title(heading) {
  *end_of_tests = this;
  end_of_tests = &next;
}

void check(bool holds, bool required, const char* file, int line, const char* text) {
  ++assertions;
  if (holds) return;
  ++failures;
  std::printf("%s:%d: in \"%s\", this is false: %s\n", file, line, running->title.name, text);
  Note::print_all();
  if (required) std::exit(1);
}

bool enters_subcase() { return subcases_met++ == wanted_subcase; }

}  // namespace doctest::detail

int main(int argc, char** argv) {
  using namespace doctest::detail;
  int count = 0;
  for (const Test* test = first_test; test != nullptr; test = test->next) {
    const auto admits = [test](const char* argument) { return is_wanted(*test, argument); };
    if (test->title.marks.skipped || !std::all_of(argv + 1, argv + argc, admits)) continue;
    run(*test);
    ++count;
  }
  std::printf("test cases: %d | assertions: %d | failed: %d\n", count, assertions, failures);
  return failures == 0 ? 0 : 1;
}
