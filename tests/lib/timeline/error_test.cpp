#include <gtest/gtest.h>
#include <tactus/error.hpp>

namespace tactus {
namespace {

TEST(Decimal, IsShortAndKeepsEveryDigit) {
  EXPECT_EQ(decimal(120), "120");
  EXPECT_EQ(decimal(120.1), "120.1");
  EXPECT_EQ(decimal(1.0 / 3), "0.3333333333333333");
  EXPECT_EQ(decimal(0.1 + 0.2), "0.30000000000000004");
}

}  // namespace
}  // namespace tactus
