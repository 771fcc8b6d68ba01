/* An executor on POSIX threads. It lives in a library of its own, sureband::threads, because
 * the core neither allocates nor starts threads. Valid C99. */
#ifndef SUREBAND_THREAD_POOL_H_
#define SUREBAND_THREAD_POOL_H_

#include "sureband/common.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sureband_thread_pool sureband_thread_pool;

/* The most threads that are worth starting, from 1 to SUREBAND_MAX_THREADS: the cores that this
 * process may use, within its cgroup's CPU quota, less the slow cores of a big.LITTLE chip. */
SUREBAND_API uint32_t sureband_usable_cores(void);

/* Starts threads - 1 workers, since the calling thread works too. Null if that fails, or if
 * `threads` is not between 1 and SUREBAND_MAX_THREADS. */
SUREBAND_API sureband_thread_pool* sureband_thread_pool_create(uint32_t threads);

/* Valid until the pool is destroyed. A pool serves one denoiser at a time. A child of fork() has
 * none of the workers, so it runs the parts in turn, and can still destroy the pool. */
SUREBAND_API sureband_executor sureband_thread_pool_executor(sureband_thread_pool* pool);

/* Accepts null. */
SUREBAND_API void sureband_thread_pool_destroy(sureband_thread_pool* pool);

#ifdef __cplusplus
}
#endif

#endif /* SUREBAND_THREAD_POOL_H_ */
