#include <algorithm>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <vector>

#include "lib/song/stiffness/solver.hpp"
#include "tests/bench/stiffness/attacks.hpp"
#include "tests/lib/stiffness/cases.hpp"

namespace tactus::bench {
namespace {

using stiffness::Problem;

/// A drum loop made twice as long: a stiff, decaying attack every 50 springs.
Problem loop(std::size_t springs) {
  constexpr double kRest = 0.005;
  Problem problem;
  problem.rest.assign(springs, kRest);
  for (std::size_t i = 0; i < springs; ++i) {
    problem.stiffness.push_back(1 + 9 * std::exp(-0.2 * static_cast<double>(i % 50)));
  }
  problem.length = 2 * kRest * springs;
  problem.mu = 0.01;
  return problem;
}

Problem limited(Problem problem, double least, double greatest) {
  problem.limits = {least, greatest};
  return problem;
}

/// A pin every ten springs, each a little early or late.
Problem pinned(Problem problem) {
  const double each = problem.length / problem.rest.size();
  for (std::size_t i = 10; i < problem.rest.size(); i += 10) {
    problem.pins.push_back({i, each * (i + std::sin(i))});
  }
  return problem;
}

void printRow(const char* name, const std::vector<Problem>& problems) {
  std::vector<double> milliseconds;
  int iterations = 0;
  double error = 0;
  double violation = 0;
  for (const Problem& problem : problems) {
    const std::clock_t start = std::clock();
    const stiffness::Solution solution = solve(problem);
    milliseconds.push_back(1e3 * (std::clock() - start) / CLOCKS_PER_SEC);
    const test::Audit audit = test::audit(problem, solution);
    iterations = std::max(iterations, solution.iterations);
    error = std::max(error, audit.error());
    violation = std::max(violation, audit.violation);
  }
  std::ranges::sort(milliseconds);
  std::printf("%-24s %7zu %5zu %9.2f %9.2f %10d %8.0e %10.0e\n", name, problems.front().rest.size(),
              problems.size(), milliseconds[milliseconds.size() / 2], milliseconds.back(),
              iterations, error, violation);
}

void printSolverTimes() {
  std::puts("Stiffness solver, CPU time. Targets: 10 ms for 1,000 springs and about 1,000 ms for");
  std::puts("100,000; a proven relative gap of 1e-5; constraints met within 1e-7.");
  std::printf("%-24s %7s %5s %9s %9s %10s %8s %10s\n", "case", "springs", "runs", "median ms",
              "worst ms", "iterations", "gap", "violation");
  for (const std::size_t springs : {1'000, 10'000, 100'000}) {
    const std::size_t runs = std::max<std::size_t>(3, 20'000 / springs);
    printRow("free (f = 0)", std::vector(runs, loop(springs)));
    printRow("limits active", std::vector(runs, limited(loop(springs), 1.3, 2.2)));
    printRow("a pin every 10", std::vector(runs, pinned(loop(springs))));
    printRow("pins and limits", std::vector(runs, limited(pinned(loop(springs)), 1.4, 2.5)));
    std::vector<Problem> random;
    for (std::uint32_t seed = 0; seed < 5 * runs; ++seed)
      random.push_back(test::randomProblem(seed, springs));
    printRow("random", random);
  }
}

}  // namespace
}  // namespace tactus::bench

int main() {
  tactus::bench::printSolverTimes();
  tactus::bench::printAttackLengths();
}
