#include "clients/cpp/published.hpp"

#include <algorithm>
#include <memory>
#include <thread>
#include <vector>

#include <gtest/gtest.h>

namespace tactus {
namespace {

TEST(Published, KeepsAValueWhileItIsReadAndLeavesTheFreeingToTheWriter) {
  Published<std::shared_ptr<int>> published;
  auto first = std::make_shared<int>(1);
  const std::weak_ptr<int> watch = first;
  published.publish(std::move(first));
  {
    const auto reading = published.read();
    for (int i = 2; i < 10; ++i) published.publish(std::make_shared<int>(i));
    EXPECT_EQ(**reading, 1);
    EXPECT_EQ(**published.read(), 9);
  }
  EXPECT_FALSE(watch.expired());
  published.publish(nullptr);
  EXPECT_TRUE(watch.expired());
}

TEST(Published, ShowsEveryReaderWholeValuesInOrder) {
  constexpr int kLast = 20'000;
  Published<std::vector<int>> published;
  published.publish(std::vector(16, 0));
  const auto readToTheEnd = [&] {
    for (int seen = 0; seen < kLast;) {
      const auto reading = published.read();
      ASSERT_EQ(reading->size(), 16U);
      ASSERT_GE(reading->front(), seen);
      seen = reading->front();
      ASSERT_EQ(std::ranges::count(*reading, seen), 16);
    }
  };
  const std::jthread one(readToTheEnd);
  const std::jthread other(readToTheEnd);
  for (int i = 1; i <= kLast; ++i) published.publish(std::vector(16, i));
}

}  // namespace
}  // namespace tactus
