#include "tests/support/realtime_trap.hpp"

#include <atomic>
#include <cerrno>
#include <cstddef>

#include <dlfcn.h>
#include <pthread.h>

namespace {

// Initial-exec, because the other models may allocate on first use.
[[gnu::tls_model("initial-exec")]] thread_local long threadHeapCalls = 0;
[[gnu::tls_model("initial-exec")]] thread_local long threadLocks = 0;

template <typename Lock>
using LockFunction = std::atomic<int (*)(Lock*)>;

/// Counts a lock, then takes it through the definition that ours hides.
template <typename Lock>
int countLock(LockFunction<Lock>& next, const char* name, Lock* lock) {
  ++threadLocks;
  if (!next) next = reinterpret_cast<int (*)(Lock*)>(dlsym(RTLD_NEXT, name));
  return next.load()(lock);
}

}  // namespace

extern "C" {

int pthread_mutex_lock(pthread_mutex_t* mutex) noexcept {
  static LockFunction<pthread_mutex_t> next;
  return countLock(next, "pthread_mutex_lock", mutex);
}

int pthread_mutex_trylock(pthread_mutex_t* mutex) noexcept {
  static LockFunction<pthread_mutex_t> next;
  return countLock(next, "pthread_mutex_trylock", mutex);
}

int pthread_rwlock_rdlock(pthread_rwlock_t* lock) noexcept {
  static LockFunction<pthread_rwlock_t> next;
  return countLock(next, "pthread_rwlock_rdlock", lock);
}

int pthread_rwlock_wrlock(pthread_rwlock_t* lock) noexcept {
  static LockFunction<pthread_rwlock_t> next;
  return countLock(next, "pthread_rwlock_wrlock", lock);
}

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)

// The sanitizers own the heap, and call these hooks.
void __sanitizer_malloc_hook(const volatile void* /*block*/, size_t /*size*/) { ++threadHeapCalls; }
void __sanitizer_free_hook(const volatile void* /*block*/) { ++threadHeapCalls; }

#else

void* __libc_malloc(size_t size);
void* __libc_calloc(size_t count, size_t size);
void* __libc_realloc(void* block, size_t size);
void* __libc_memalign(size_t alignment, size_t size);
void __libc_free(void* block);

void* malloc(size_t size) noexcept {
  ++threadHeapCalls;
  return __libc_malloc(size);
}

void* calloc(size_t count, size_t size) noexcept {
  ++threadHeapCalls;
  return __libc_calloc(count, size);
}

void* realloc(void* block, size_t size) noexcept {
  ++threadHeapCalls;
  return __libc_realloc(block, size);
}

void* memalign(size_t alignment, size_t size) noexcept {
  ++threadHeapCalls;
  return __libc_memalign(alignment, size);
}

void* aligned_alloc(size_t alignment, size_t size) noexcept { return memalign(alignment, size); }

int posix_memalign(void** block, size_t alignment, size_t size) noexcept {
  *block = memalign(alignment, size);
  return *block ? 0 : ENOMEM;
}

void free(void* block) noexcept {
  if (block) ++threadHeapCalls;
  __libc_free(block);
}

#endif

}  // extern "C"

namespace tactus::test {

RealtimeTrap::RealtimeTrap() : heapCallsBefore_(threadHeapCalls), locksBefore_(threadLocks) {}

long RealtimeTrap::heapCalls() const { return threadHeapCalls - heapCallsBefore_; }

long RealtimeTrap::locks() const { return threadLocks - locksBefore_; }

}  // namespace tactus::test
