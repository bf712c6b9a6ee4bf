// Builds the BDD of each gate of a circuit. Unlike oxidd it can pause anywhere, so that several orders can take turns.
//
// An edge is twice a node's number, plus one when negated. Node 0 is false, and no low edge is negated.

#include "kernel.h"

// As in `circuit/nodes.py`.
enum { AND = 1, OR, XOR, AT_LEAST };

typedef struct { int32_t first, second, result; } Remembered;
typedef struct { int32_t first, second, level, high; } Frame;

// The start of the room. The caller sets the fields up to `capacity`, and `building.py` has the same layout.
typedef struct {
    int32_t variables, gates, widest, capacity;
    // The capacity for which the buckets are filled, and the number of nodes.
    int32_t linked, count;
    // Where the work stands: the gate, its place in the program, its input, and the row of a vote.
    int32_t gate, at, input, row;
    // The inputs that have been taken in, and the steps that this took.
    int64_t operations, steps;
} State;

typedef struct {
    State *state;
    // The edge of each node of the circuit; the present gate's inputs; and what it has reached with them so far.
    int32_t *edges, *inputs, *reached;
    Frame *stack;
    Node *nodes;
    int32_t *buckets;
    Remembered *cache;
    int64_t most_steps;
} Room;

// The tables come last, so that all else can be copied to the start of a larger room.
static Room laid_out(State *state) {
    Room room = {.state = state, .edges = (int32_t *)(state + 1)};
    room.inputs = room.edges + 1 + (size_t)state->variables + (size_t)state->gates;
    room.reached = room.inputs + state->widest;
    room.stack = (Frame *)(room.reached + state->widest + 2);
    room.nodes = (Node *)(room.stack + state->variables + 1);
    room.buckets = (int32_t *)(room.nodes + state->capacity);
    room.cache = (Remembered *)(room.buckets + state->capacity);
    return room;
}

// The bytes of a room up to its tables, or with them.
EXPORT uint64_t building_room(const State *state, int32_t with_tables) {
    uint64_t numbers = 3 + (uint64_t)state->variables + (uint64_t)state->gates + 2 * (uint64_t)state->widest;
    uint64_t each = sizeof(Node) + (with_tables ? sizeof(int32_t) + sizeof(Remembered) : 0);
    uint64_t stack = sizeof(Frame) * ((uint64_t)state->variables + 1);
    return sizeof(State) + sizeof(int32_t) * numbers + stack + each * (uint64_t)state->capacity;
}

static int32_t *bucket_of(const Room *room, int32_t level, int32_t high, int32_t low) {
    return &room->buckets[slot(room->state->capacity, (uint64_t)level << 32 | (uint32_t)high, (uint32_t)low)];
}

static int32_t make(const Room *room, int32_t level, int32_t high, int32_t low) {
    if (high == low) return low;
    int32_t negated = low & 1, *bucket = bucket_of(room, level, high ^= negated, low ^= negated);
    // Nothing stands above the newest node yet, which saves the wait for most buckets.
    int is_new = (high > low ? high : low) >> 1 == room->state->count - 1;
    for (int32_t at = is_new ? 0 : *bucket; at; at = room->nodes[at].next) {
        const Node *node = &room->nodes[at];
        if (node->high == high && node->low == low && node->level == level) return 2 * at + negated;
    }
    if (room->state->count == room->state->capacity) return NO_ROOM;
    room->nodes[room->state->count] = (Node){level, high, low, *bucket};
    *bucket = room->state->count++;
    return 2 * *bucket + negated;
}

static inline int32_t branch(const Node *nodes, int32_t edge, int32_t level, int is_high) {
    const Node *node = &nodes[edge >> 1];
    return node->level == level ? (is_high ? node->high : node->low) ^ (edge & 1) : edge;
}

// A failure in place of an edge is passed on, here and in `negation`.
static int32_t both(const Room *room, int32_t first, int32_t second) {
    if (first < 0 || second < 0) return first < 0 ? first : second;
    const Node *nodes = room->nodes;
    int32_t depth = 0, capacity = room->state->capacity, result;
    for (;;) {
        if (first > second) result = first, first = second, second = result;
        if (first == 0 || first == (second ^ 1)) {
            result = 0;
        } else if (first == 1 || first == second) {
            result = second;
        } else {
            const Remembered *known = &room->cache[slot(capacity, (uint32_t)first, (uint32_t)second)];
            int32_t level = nodes[first >> 1].level, other = nodes[second >> 1].level;
            if (known->first != first || known->second != second) {
                if (++room->state->steps > room->most_steps) return PAUSED;
                level = other < level ? other : level;
                room->stack[depth++] = (Frame){first, second, level, -1};
                first = branch(nodes, first, level, 1);
                second = branch(nodes, second, level, 1);
                continue;
            }
            result = known->result;
        }
        while (depth && room->stack[depth - 1].high >= 0) {
            const Frame *done = &room->stack[--depth];
            if ((result = make(room, done->level, done->high, result)) < 0) return result;
            room->cache[slot(capacity, (uint32_t)done->first, (uint32_t)done->second)] =
                (Remembered){done->first, done->second, result};
        }
        if (!depth) return result;
        Frame *frame = &room->stack[depth - 1];
        frame->high = result;
        first = branch(nodes, frame->first, frame->level, 0);
        second = branch(nodes, frame->second, frame->level, 0);
    }
}

static int32_t negation(int32_t edge) { return edge < 0 ? edge : edge ^ 1; }

static int32_t either(const Room *room, int32_t first, int32_t second) {
    return negation(both(room, negation(first), negation(second)));
}

// Deepest first, so that each operation adds to the top of what is built. It is Shell's sort.
static void sort_inputs(const Room *room, int32_t count) {
    int32_t *inputs = room->inputs;
    for (int32_t gap = count / 3 + 1;; gap = gap / 3 + 1) {
        for (int32_t next = gap; next < count; next++) {
            int32_t edge = inputs[next], at = next;
            for (; at >= gap && room->nodes[inputs[at - gap] >> 1].level < room->nodes[edge >> 1].level; at -= gap) {
                inputs[at] = inputs[at - gap];
            }
            inputs[at] = edge;
        }
        if (gap == 1) return;
    }
}

// Entry n of `reached` says that n of a vote's inputs have failed. Any other gate has its result so far in entry 1.
static int32_t finish_gate(const Room *room, int32_t operator, int32_t rows, int32_t count) {
    State *state = room->state;
    for (; state->input < count; state->input++, state->operations++, state->row = 0) {
        int32_t edge = room->inputs[state->input], left = count - state->input - 1;
        if (!state->row) state->row = state->input < rows ? state->input + 1 : rows;
        for (; state->row > 0 && state->row >= rows - left; state->row--) {
            int32_t old = room->reached[state->row], new;
            if (operator == AND) new = both(room, old, edge);
            else if (operator == XOR) new = either(room, both(room, old, edge ^ 1), both(room, old ^ 1, edge));
            else new = either(room, old, both(room, edge, room->reached[state->row - 1]));
            if (new < 0) return new;
            room->reached[state->row] = new;
        }
    }
    return room->reached[rows];
}

static void link_nodes(const Room *room) {
    for (int32_t at = 1; at < room->state->count; at++) {
        Node *node = &room->nodes[at];
        int32_t *bucket = bucket_of(room, node->level, node->high, node->low);
        node->next = *bucket;
        *bucket = at;
    }
    room->state->linked = room->state->capacity;
}

// Starts on a room that is zero but for the caller's fields. A variable of level -1 is false.
EXPORT int32_t begin_building(State *state, const int32_t *levels) {
    if (state->variables < 0 || state->gates < 0 || state->widest < 0) return BAD_INPUT;
    if (state->capacity <= state->variables || state->capacity > INT32_MAX / 2) return BAD_INPUT;
    Room room = laid_out(state);
    room.nodes[0].level = state->variables;
    state->count = 1;
    state->linked = state->capacity;
    for (int32_t at = 0; at < state->variables; at++) {
        if (levels[at] < -1 || levels[at] >= state->variables) return BAD_INPUT;
        room.edges[at + 1] = levels[at] < 0 ? 0 : make(&room, levels[at], 1, 0);
    }
    return 0;
}

// Goes on until all is built (0), the room is full, or `steps` has reached `most_steps`.
// For each gate the program has its operator, how many inputs a vote needs, their number, and their literals.
EXPORT int32_t go_on_building(State *state, const int32_t *program, int32_t length, int64_t most_steps) {
    Room room = laid_out(state);
    room.most_steps = most_steps;
    if (state->linked != state->capacity) link_nodes(&room);
    for (; state->gate < state->gates; state->gate++, state->input = state->row = 0) {
        if (length - state->at < 3) return BAD_INPUT;
        const int32_t *gate = program + state->at;
        int32_t operator = gate[0], rows = operator == AT_LEAST ? gate[1] : 1, count = gate[2];
        int32_t own = 1 + state->variables + state->gate;
        if (operator < AND || operator > AT_LEAST || count < 0 || count > state->widest) return BAD_INPUT;
        if (count > length - state->at - 3 || rows < 0 || rows > count + 1) return BAD_INPUT;
        if (!state->input && !state->row) {
            for (int32_t at = 0; at < count; at++) {
                int32_t literal = gate[3 + at];
                if (literal < 0 || literal >> 1 >= own) return BAD_INPUT;
                room.inputs[at] = room.edges[literal >> 1] ^ (literal & 1);
            }
            sort_inputs(&room, count);
            for (int32_t row = 0; row <= rows; row++) room.reached[row] = row == 0 || operator == AND;
        }
        int32_t edge = finish_gate(&room, operator, rows, count);
        if (edge < 0) return edge;
        room.edges[own] = edge;
        state->at += 3 + count;
    }
    return 0;
}

// Writes out what some literals reach, without negated edges, and turns each literal into its node there. It returns
// the number of nodes. `numbers`, which must be zero, and each of the three columns have two entries for each node.
EXPORT int32_t write_built(
    State *state, int32_t *roots, int32_t root_count, int32_t *numbers, int32_t *levels, int32_t *highs, int32_t *lows
) {
    Room room = laid_out(state);
    int32_t count = 0;
    // An edge's entry is one more than its node, so that 0 can stand for none.
    numbers[0] = 1;
    numbers[1] = 2;
    for (int32_t place = 0; place < root_count; place++) {
        if (roots[place] < 0 || roots[place] >> 1 > state->variables + state->gate) return BAD_INPUT;
        int32_t root = room.edges[roots[place] >> 1] ^ (roots[place] & 1), depth = 0;
        if (!numbers[root]) room.stack[depth++].first = root;
        while (depth) {
            int32_t edge = room.stack[depth - 1].first;
            const Node *node = &room.nodes[edge >> 1];
            int32_t high = node->high ^ (edge & 1), low = node->low ^ (edge & 1);
            if (!numbers[high] || !numbers[low]) {
                room.stack[depth++].first = numbers[high] ? low : high;
                continue;
            }
            levels[count] = node->level;
            highs[count] = numbers[high] - 1;
            lows[count] = numbers[low] - 1;
            numbers[edge] = count++ + 3;
            depth--;
        }
        roots[place] = numbers[root] - 1;
    }
    return count;
}
