// Name matching that does not depend on the locale.
#ifndef SUREBAND_SRC_BASE_TEXT_H_
#define SUREBAND_SRC_BASE_TEXT_H_

namespace sureband::detail {

constexpr char to_lower(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

constexpr bool equals_ignoring_case(const char* a, const char* b) {
  for (; to_lower(*a) == to_lower(*b); ++a, ++b) {
    if (*a == '\0') return true;
  }
  return false;
}

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_BASE_TEXT_H_
