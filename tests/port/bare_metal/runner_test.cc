// A program of its own, which must report exactly two failures among five assertions.
#include <doctest/doctest.h>

TEST_CASE("each subcase runs once, and a false check counts") {
  int value = 0;
  SUBCASE("passes") { value = 1; }
  SUBCASE("fails") { value = 2; }
  CHECK(value == 1);
}

TEST_CASE("Approx tells near from far") {
  CHECK(1.05 == doctest::Approx(1).epsilon(0.1));
  CHECK(1.05 == doctest::Approx(1));
  REQUIRE_FALSE(1.05 == doctest::Approx(1));
}

TEST_CASE("a skipped test does not run" * doctest::skip()) { CHECK(false); }
