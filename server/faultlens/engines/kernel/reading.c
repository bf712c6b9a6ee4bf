// Reads the text in which oxidd exports a diagram.

#include "kernel.h"

#ifdef _WIN32
int DllMainCRTStartup(void *library, unsigned reason, void *reserved) { return 1; }
#endif

// Reads `count` lines of a DDDMP file, each "number variable high low", which number the nodes from 1.
EXPORT int32_t read_nodes(
    const char *text, uint64_t length, const int32_t *level_of, int32_t variables,
    int32_t *levels, int32_t *highs, int32_t *lows, int32_t count
) {
    uint64_t at = 0;
    for (int32_t node = 0; node < count; node++) {
        int64_t fields[4];
        for (int field = 0; field < 4; field++) {
            while (at < length && (text[at] == ' ' || text[at] == '\n' || text[at] == '\r')) at++;
            uint64_t start = at;
            int64_t value = 0;
            while (at < length && at - start < 11 && text[at] >= '0' && text[at] <= '9') value = 10 * value + text[at++] - '0';
            if (at == start || value > INT32_MAX) return BAD_INPUT;
            fields[field] = value;
        }
        int64_t number = fields[0], variable = fields[1], high = fields[2], low = fields[3];
        if (number != (int64_t)node + 3 || variable >= variables || !high || !low || high >= number || low >= number) return BAD_INPUT;
        levels[node] = level_of[variable];
        highs[node] = (int32_t)high - 1;
        lows[node] = (int32_t)low - 1;
    }
    return count;
}
