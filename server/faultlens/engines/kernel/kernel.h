// What the parts of the kernel share. They do the work on decision diagrams that Python is slow at.
//
// The kernel needs no library, not even C's own, so one compiler builds it for every system. It neither allocates nor
// recurses: the caller lends it all its memory. A diagram comes and goes as the levels, highs and lows of its inner
// nodes. Nodes 0 and 1 are the terminals, and children come before parents.

#include <stddef.h>
#include <stdint.h>

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif

enum { NO_ROOM = -1, BAD_INPUT = -2, PAUSED = -3 };

// `next` chains the nodes of one bucket.
typedef struct { int32_t level, high, low, next; } Node;

static inline uint32_t slot(int32_t capacity, uint64_t first, uint64_t second) {
    uint64_t mixed = (first * 0x9E3779B97F4A7C15u + second) * 0xD6E8FEB86659FD93u;
    return (uint32_t)((mixed >> 32) * (uint64_t)capacity >> 32);
}

static inline int is_ordered(
    const int32_t *levels, const int32_t *highs, const int32_t *lows, int32_t count, int32_t level_count
) {
    for (int32_t at = 0; at < count; at++) {
        int32_t level = levels[at], high = highs[at], low = lows[at];
        if (level < 0 || level >= level_count || high < 0 || low < 0 || high - 2 >= at || low - 2 >= at) return 0;
        if ((high > 1 && levels[high - 2] <= level) || (low > 1 && levels[low - 2] <= level)) return 0;
    }
    return 1;
}
