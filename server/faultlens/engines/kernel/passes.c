// Probabilities and rates on a finished BDD, in many cases at once.
//
// A table has a row for each part and a column for each case. `parts` gives the row of each level.

#include "kernel.h"

// So many cases go through the diagram together.
enum { WIDTH = 8 };
typedef double Cases __attribute__((vector_size(WIDTH * sizeof(double)), aligned(sizeof(double))));

typedef struct {
    const int32_t *levels, *highs, *lows, *parts, *wanted;
    int32_t count, level_count, wanted_count, rows, columns;
} Question;

static int is_sound(const Question *asked) {
    if (asked->count < 0 || asked->columns < 0) return 0;
    for (int32_t at = 0; at < asked->level_count; at++) {
        if (asked->parts[at] < 0 || asked->parts[at] >= asked->rows) return 0;
    }
    for (int32_t at = 0; at < asked->wanted_count; at++) {
        if (asked->wanted[at] < 0 || asked->wanted[at] - 2 >= asked->count) return 0;
    }
    return is_ordered(asked->levels, asked->highs, asked->lows, asked->count, asked->level_count);
}

// Takes the cases from column `first` on, by level. Past the last column, that one is repeated.
static void gather(const Question *asked, const double *table, int64_t first, Cases *by_level) {
    for (int32_t level = 0; level < asked->level_count; level++) {
        const double *row = table + (size_t)asked->parts[level] * (size_t)asked->columns;
        for (int at = 0; at < WIDTH; at++) by_level[level][at] = row[first + at < asked->columns ? first + at : asked->columns - 1];
    }
}

// Writes the cases of each wanted node to its row. A node has `stride` entries in `by_node`.
static void scatter(const Question *asked, const Cases *by_node, size_t stride, int64_t first, double *out) {
    for (int32_t place = 0; place < asked->wanted_count; place++) {
        double *row = out + (size_t)place * (size_t)asked->columns;
        for (int at = 0; at < WIDTH && first + at < asked->columns; at++) {
            row[first + at] = by_node[stride * (size_t)asked->wanted[place]][at];
        }
    }
}

// The bytes that either pass needs.
EXPORT uint64_t passes_room(const Question *asked) {
    return 3 * sizeof(Cases) * ((uint64_t)asked->count + 2 + (uint64_t)asked->level_count);
}

static void in_one_case(const Question *asked, const double *true_, const double *false_, double *values, double *out) {
    for (int32_t at = 0; at < asked->count; at++) {
        int32_t part = asked->parts[asked->levels[at]];
        values[(size_t)at + 2] = true_[part] * values[asked->highs[at]] + false_[part] * values[asked->lows[at]];
    }
    for (int32_t place = 0; place < asked->wanted_count; place++) out[place] = values[asked->wanted[place]];
}

// For each wanted node, the probability of reaching the terminal from it.
EXPORT int32_t probabilities(
    const Question *asked, const double *true_, const double *false_, int32_t terminal, void *room, double *out
) {
    if (!is_sound(asked)) return BAD_INPUT;
    if (asked->columns == 1) {
        double *values = room;
        values[0] = !terminal;
        values[1] = !!terminal;
        in_one_case(asked, true_, false_, values, out);
        return 0;
    }
    Cases *trues = room, *falses = trues + asked->level_count, *values = falses + asked->level_count;
    for (int at = 0; at < WIDTH; at++) values[0][at] = !terminal, values[1][at] = !!terminal;
    for (int64_t first = 0; first < asked->columns; first += WIDTH) {
        gather(asked, true_, first, trues);
        gather(asked, false_, first, falses);
        for (int32_t at = 0; at < asked->count; at++) {
            int32_t level = asked->levels[at];
            values[(size_t)at + 2] = trues[level] * values[asked->highs[at]] + falses[level] * values[asked->lows[at]];
        }
        scatter(asked, values, 1, first, out);
    }
    return 0;
}

// For each wanted node of a monotone diagram, the rate at which it changes, given the rates at which the parts do.
EXPORT int32_t rates(
    const Question *asked, const double *true_, const double *false_, const double *changes, void *room, double *out
) {
    enum { HOLDS, FAILS, RATE, STRIDE };
    if (!is_sound(asked)) return BAD_INPUT;
    Cases *trues = room, *falses = trues + asked->level_count, *changing = falses + asked->level_count;
    Cases *nodes = changing + asked->level_count;
    for (int at = 0; at < WIDTH; at++) {
        nodes[HOLDS][at] = nodes[RATE][at] = nodes[STRIDE + FAILS][at] = nodes[STRIDE + RATE][at] = 0;
        nodes[FAILS][at] = nodes[STRIDE + HOLDS][at] = 1;
    }
    for (int64_t first = 0; first < asked->columns; first += WIDTH) {
        gather(asked, true_, first, trues);
        gather(asked, false_, first, falses);
        gather(asked, changes, first, changing);
        for (int32_t node = 0; node < asked->count; node++) {
            int32_t level = asked->levels[node];
            const Cases *high = nodes + STRIDE * (size_t)asked->highs[node], *low = nodes + STRIDE * (size_t)asked->lows[node];
            Cases *own = nodes + STRIDE * ((size_t)node + 2), decides;
            for (int at = 0; at < WIDTH; at++) {
                // Of the two equal differences, the one between the smaller figures has more digits.
                double rise = high[HOLDS][at] - low[HOLDS][at], fall = low[FAILS][at] - high[FAILS][at];
                double difference = low[HOLDS][at] < 0.5 ? rise : fall;
                decides[at] = difference < 0 ? 0 : difference;
            }
            for (int at = 0; at < STRIDE; at++) own[at] = trues[level] * high[at] + falses[level] * low[at];
            own[RATE] += changing[level] * decides;
        }
        scatter(asked, nodes + RATE, STRIDE, first, out);
    }
    return 0;
}
