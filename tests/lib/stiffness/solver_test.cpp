#include "lib/song/stiffness/solver.hpp"

#include <cmath>
#include <limits>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>
#include <tactus/error.hpp>

#include "tests/lib/stiffness/cases.hpp"
#include "tests/support/files.hpp"

namespace tactus::stiffness {
namespace {

using ::testing::AllOf;
using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Pointwise;
using ::testing::ThrowsMessage;

constexpr double kObjectiveTolerance = 1e-5;
constexpr double kConstraintTolerance = 1e-7;

Problem problemOf(const nlohmann::json& vector) {
  Problem problem{vector["rest"], vector["stiffness"], vector["length"], vector["mu"]};
  for (const auto& pin : vector.value("pins", nlohmann::json::array())) {
    problem.pins.push_back({pin[0], pin[1]});
  }
  if (vector.contains("limits")) problem.limits = {vector["limits"][0], vector["limits"][1]};
  return problem;
}

Solution expectOptimal(const Problem& problem) {
  Solution solution = solve(problem);
  const test::Audit audit = test::audit(problem, solution);
  EXPECT_LE(audit.error(), kObjectiveTolerance) << audit.objective << " > " << audit.lowerBound;
  EXPECT_LE(audit.violation, kConstraintTolerance);
  EXPECT_NEAR(solution.objective, audit.objective, 1e-9 * audit.objective + audit.rounding);
  return solution;
}

template <typename... Words>
void expectRefusal(const Problem& problem, Words... words) {
  EXPECT_THAT([&] { solve(problem); }, ThrowsMessage<Error>(AllOf(HasSubstr(words)...)));
}

Problem fourSprings(double length) { return {{1, 1, 1, 1}, {1, 8, 2, 4}, length, 0.01}; }

TEST(Solver, ReachesEveryReferenceAnswer) {
  const auto vectors =
      nlohmann::json::parse(test::readFile(test::sourcePath("tests/vectors/stiffness.json")));
  ASSERT_FALSE(vectors.empty());
  for (const auto& vector : vectors) {
    SCOPED_TRACE(vector["name"].get<std::string>());
    const Problem problem = problemOf(vector);
    if (!vector["feasible"]) {
      expectRefusal(problem, "the total length 4", "the greatest stretch 1.5");
      continue;
    }
    const Solution solution = expectOptimal(problem);
    const double objective = vector["objective"];
    EXPECT_NEAR(solution.objective, objective, kObjectiveTolerance * objective);
    EXPECT_THAT(solution.stretch,
                Pointwise(DoubleNear(1e-4), vector["stretch"].get<std::vector<double>>()));
  }
}

TEST(Solver, ProvesItsAnswersOnRandomChains) {
  for (std::uint32_t seed = 0; seed < 1200 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    expectOptimal(test::randomProblem(seed, seed % 4 == 0 ? 1000 : 1 + seed % 59));
  }
}

TEST(Solver, NeedsFewMoreIterationsForAHundredThousandSprings) {
  for (const std::uint32_t seed : {3, 15}) {
    SCOPED_TRACE(seed);
    EXPECT_LT(expectOptimal(test::randomProblem(seed, 100000)).iterations, 60);
  }
}

TEST(Solver, TheAuditNoticesAnAnswerThatIsSlightlyOff) {
  const Problem problem = fourSprings(6);
  Solution solution = solve(problem);
  solution.stretch[0] += 1e-6;
  EXPECT_GT(test::audit(problem, solution).violation, kConstraintTolerance);
  solution.stretch[1] -= 1e-6;
  EXPECT_GT(test::audit(problem, solution).error(), kObjectiveTolerance);
}

TEST(Solver, GivesOneSpringTheWholeLength) {
  const Solution solution = expectOptimal({{2}, {5}, 3, 0.5});
  EXPECT_THAT(solution.stretch, ElementsAre(1.5));
  EXPECT_DOUBLE_EQ(solution.objective, 0.5);
}

TEST(Solver, BalancesForcesExactlyWhenMuIsZero) {
  const Solution solution = solve({{1, 1}, {1, 3}, 4, 0});
  EXPECT_THAT(solution.stretch, Pointwise(DoubleNear(1e-15), {2.5, 1.5}));
  EXPECT_EQ(solution.objective, 0);
}

TEST(Solver, PutsAllTheStretchInASpringWithNoStiffness) {
  EXPECT_THAT(solve({{1, 1, 1}, {1, 0, 1}, 5, 0}).stretch, Pointwise(DoubleNear(1e-12), {1, 3, 1}));
}

TEST(Solver, NeverSqueezesASpringBelowNothing) {
  EXPECT_THAT(expectOptimal({{1, 1}, {1, 100}, 0.5, 0.01}).stretch,
              Pointwise(DoubleNear(1e-7), {0.0, 0.5}));
  EXPECT_THAT(expectOptimal(fourSprings(0)).stretch, ElementsAre(0, 0, 0, 0));
}

TEST(Solver, MeetsLimitsThatLeaveNoRoom) {
  Problem problem{{0.1, 0.1, 0.1}, {1, 8, 2}, 0.6, 0.01};
  for (const Limits limits : {Limits{2, {}}, Limits{0, 2}, Limits{2, 2}}) {
    problem.limits = limits;
    EXPECT_THAT(expectOptimal(problem).stretch, Pointwise(DoubleNear(1e-12), {2, 2, 2}));
  }
}

TEST(Solver, TakesPinsInAnyOrderRepeatedOrAtTheEnds) {
  Problem problem = fourSprings(6);
  problem.pins = {{3, 5}, {4, 6}, {1, 2}, {0, 0}, {3, 5}};
  const Solution solution = expectOptimal(problem);
  EXPECT_NEAR(solution.stretch[0], 2, 1e-12);
  EXPECT_NEAR(solution.stretch[3], 1, 1e-12);
}

TEST(Solver, NamesTheConstraintsInConflict) {
  Problem problem = fourSprings(6);
  problem.pins = {{1, 3}, {2, 2}};
  expectRefusal(problem, "the pin [1, 3] and the pin [2, 2]", "backwards");
  problem.pins = {{2, 3}, {2, 4}};
  expectRefusal(problem, "the pin [2, 3]", "the pin [2, 4]");
  problem.pins = {{4, 5}};
  expectRefusal(problem, "the pin [4, 5]", "the total length 6");
  problem.pins = {{2, 1}};
  problem.limits = {0.75, 3};
  expectRefusal(problem, "the start and the pin [2, 1]", "0.5", "the least stretch 0.75");
  problem.limits = {0, 2};
  expectRefusal(problem, "the pin [2, 1] and the total length 6", "2.5", "the greatest stretch 2");
  problem.limits = {3, 2};
  expectRefusal(problem, "the least stretch 3", "the greatest stretch 2");
}

TEST(Solver, RefusesAMalformedProblem) {
  constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
  expectRefusal({}, "0 rest lengths", "one spring or more");
  expectRefusal({{1, 1}, {1}, 2, 0}, "2 rest lengths", "1 stiffnesses");
  expectRefusal({{1, 0}, {1, 1}, 2, 0}, "rest[1]", "is 0");
  expectRefusal({{1, 1}, {-1, 1}, 2, 0}, "stiffness[0]", "is -1");
  expectRefusal({{1}, {1}, kNan, 0}, "the length", "make it");
  expectRefusal({{1}, {1}, 1, -1}, "mu", "is -1");
  expectRefusal({{1}, {1}, 1, 0, {{2, 1}}}, "the pin [2, 1]", "off the chain");
}

}  // namespace
}  // namespace tactus::stiffness
