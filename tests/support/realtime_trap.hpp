#pragma once

namespace tactus::test {

/// Counts the heap calls and locks that its own thread makes while it lives. Linking
/// Tactus::realtime_trap replaces malloc and its kin, and the pthread locks, in the whole program.
///
///     RealtimeTrap trap;
///     engine.process(...);
///     EXPECT_EQ(trap.violations(), 0);
class RealtimeTrap {
 public:
  RealtimeTrap();

  /// Allocations and frees so far.
  long heapCalls() const;
  /// Mutexes and read-write locks taken or tried so far.
  long locks() const;
  long violations() const { return heapCalls() + locks(); }

 private:
  long heapCallsBefore_;
  long locksBefore_;
};

}  // namespace tactus::test
