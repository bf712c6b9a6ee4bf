// From a BDD to the ZDD of its minimal sets, which oxidd has no operation for.

#include "kernel.h"

typedef struct { int32_t sets, subsets, result; } Remembered;
typedef struct { int32_t sets, subsets, high, step; } Frame;

typedef struct {
    Node *nodes;
    int32_t *buckets;
    Remembered *cache;
    Frame *stack;
    int32_t count, capacity, depth, is_monotone;
    // How many more results may be computed before a larger cache would be worth starting again for.
    int64_t patience;
} Zdd;

static int32_t make(Zdd *zdd, int32_t level, int32_t high, int32_t low) {
    if (!high) return low;
    int32_t *bucket = &zdd->buckets[slot(zdd->capacity, (uint64_t)level << 32 | (uint32_t)high, (uint32_t)low)];
    // Nothing stands above the newest node yet, which saves the wait for most buckets.
    int is_new = (high > low ? high : low) == zdd->count - 1;
    for (int32_t at = is_new ? 0 : *bucket; at; at = zdd->nodes[at].next) {
        const Node *node = &zdd->nodes[at];
        if (node->level == level && node->high == high && node->low == low) return at;
    }
    if (zdd->count == zdd->capacity) return NO_ROOM;
    zdd->nodes[zdd->count] = (Node){level, high, low, *bucket};
    return *bucket = zdd->count++;
}

// The sets that hold none of the subsets (Rauzy, 1993). In neither family does one set hold another.
// Of a monotone function's two branches, a set that holds a subset equals it, which is quicker to find.
static int32_t without(Zdd *zdd, int32_t sets, int32_t subsets) {
    enum { AFTER_HIGH_SUBSETS, AFTER_HIGH, AFTER_LOW };
    const Node *nodes = zdd->nodes;
    int32_t depth = 0, result;
    for (;;) {
        const Node *own = &nodes[sets];
        while (sets && nodes[subsets].level < own->level) subsets = nodes[subsets].low;
        if (!sets || sets == subsets) {
            result = 0;
        } else if (subsets <= 1) {
            result = subsets && !zdd->is_monotone ? 0 : sets;
        } else {
            const Remembered *known = &zdd->cache[slot(zdd->capacity, (uint32_t)sets, (uint32_t)subsets)];
            if (known->sets != sets || known->subsets != subsets) {
                if (depth == zdd->depth) return BAD_INPUT;
                if (--zdd->patience < 0) return NO_ROOM;
                int is_shared = nodes[subsets].level == own->level;
                int32_t step = is_shared && !zdd->is_monotone ? AFTER_HIGH_SUBSETS : AFTER_HIGH;
                zdd->stack[depth++] = (Frame){sets, subsets, 0, step};
                subsets = is_shared ? nodes[subsets].high : zdd->is_monotone ? 0 : subsets;
                sets = own->high;
                continue;
            }
            result = known->result;
        }
        while (depth && zdd->stack[depth - 1].step == AFTER_LOW) {
            const Frame *done = &zdd->stack[--depth];
            const Node *old = &nodes[done->sets];
            int is_same = done->high == old->high && result == old->low;
            result = is_same ? done->sets : make(zdd, old->level, done->high, result);
            if (result < 0) return result;
            zdd->cache[slot(zdd->capacity, (uint32_t)done->sets, (uint32_t)done->subsets)] =
                (Remembered){done->sets, done->subsets, result};
        }
        if (!depth) return result;
        Frame *frame = &zdd->stack[depth - 1];
        const Node *other = &nodes[frame->subsets];
        subsets = other->level == nodes[frame->sets].level ? other->low : frame->subsets;
        sets = frame->step == AFTER_HIGH_SUBSETS ? result : nodes[frame->sets].low;
        frame->high = result;
        frame->step++;
    }
}

// Moves the nodes that the root reaches to the start of `out`, as all their levels, then highs, then lows.
static int32_t keep_reached(Node *nodes, int32_t root, int32_t *out, int32_t *new_root) {
    int32_t kept = 0;
    for (int32_t at = 0; at <= root; at++) nodes[at].next = at == root;
    for (int32_t at = root; at > 1; at--) {
        if (!nodes[at].next) continue;
        nodes[nodes[at].high].next = nodes[nodes[at].low].next = 1;
        kept++;
    }
    nodes[0].next = 0;
    nodes[1].next = 1;
    size_t place = 0, size = (size_t)kept;
    for (int32_t at = 2; at <= root; at++) {
        if (!nodes[at].next) continue;
        out[place] = nodes[at].level;
        out[size + place] = nodes[nodes[at].high].next;
        out[2 * size + place] = nodes[nodes[at].low].next;
        nodes[at].next = (int32_t)place++ + 2;
    }
    *new_root = nodes[root].next;
    return kept;
}

EXPORT uint64_t minimal_sets_room(int32_t count, int32_t level_count, int32_t capacity) {
    uint64_t each = sizeof(Remembered) + sizeof(Node) + sizeof(int32_t);
    return each * (uint64_t)capacity + sizeof(Frame) * (uint64_t)level_count + sizeof(int32_t) * ((uint64_t)count + 2);
}

// From a BDD with `count` inner nodes to the ZDD of its minimal sets, whose number of inner nodes it returns.
// `room` has `minimal_sets_room` bytes, all zero. The ZDD is left at its start, and its root in `root`.
EXPORT int32_t minimal_sets(
    const int32_t *levels, const int32_t *highs, const int32_t *lows, int32_t count, int32_t *root,
    int32_t level_count, int32_t is_monotone, void *room, int32_t capacity, int64_t patience
) {
    if (count < 0 || level_count < 0 || capacity < 2 || *root < 0 || *root - 2 >= count) return BAD_INPUT;
    if (!is_ordered(levels, highs, lows, count, level_count)) return BAD_INPUT;
    Zdd zdd = {.cache = room, .count = 2, .capacity = capacity, .depth = level_count, .is_monotone = is_monotone};
    zdd.patience = patience;
    zdd.nodes = (Node *)(zdd.cache + capacity);
    zdd.buckets = (int32_t *)(zdd.nodes + capacity);
    zdd.stack = (Frame *)(zdd.buckets + capacity);
    int32_t *minimal = (int32_t *)(zdd.stack + level_count);
    zdd.nodes[0].level = zdd.nodes[1].level = level_count;
    minimal[1] = 1;
    for (int32_t at = 0; at < count; at++) {
        int32_t level = levels[at], high = highs[at], low = lows[at];
        int32_t sets = without(&zdd, minimal[high], minimal[low]);
        if (sets >= 0) sets = make(&zdd, level, sets, minimal[low]);
        if (sets < 0) return sets;
        minimal[(size_t)at + 2] = sets;
    }
    return keep_reached(zdd.nodes, minimal[*root], room, root);
}
