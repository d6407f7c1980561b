/* The functions of a co-simulation unit. A model's file includes this one at its end, having defined
 * `struct Model`, `defaults`, `place`, `initialize`, `step` and `finish`.
 *
 * It refuses calls that the standard forbids, so that a test finds them. VERSION is 2 or 3.
 * FIXED_STEP and NO_STATE take capabilities away. */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if VERSION == 2
#define FMI(name) fmi2##name
#define STATE(before, after) fmi2##before##FMUstate##after
#define DESERIALIZE fmi2DeSerializeFMUstate
#define VALUES(type) type *values
typedef int Flag;
typedef void Logger(void *, const char *, int, const char *, const char *, ...);
typedef struct { Logger *logger; void *allocate, *free, *finished, *environment; } Callbacks;
#else
#define FMI(name) fmi3##name
#define STATE(before, after) fmi3##before##FMUState##after
#define DESERIALIZE fmi3DeserializeFMUState
#define VALUES(type) type *values, size_t total
typedef bool Flag;
typedef void Logger(void *, int, const char *, const char *);
#endif

typedef struct {
    Model model;
    enum { MADE, CONFIGURING, INITIALIZING, STEPPING, ENDED, FAILED, TERMINATED } mode;
    double time, stop, last_size, tolerance;
    bool is_set;
    Instance *owner;
} State;

struct Instance { State state; Logger *logger; void *environment; Text name, resources; };

static void say(Instance *it, int status, const char *what, double number) {
#if VERSION == 2
    it->logger(it->environment, it->name, status, "logEvents", "%s %g", what, number);
#else
    Text text;
    snprintf(text, sizeof text, "%s %g", what, number);
    it->logger(it->environment, status, "logEvents", text);
#endif
}

#define REQUIRE(condition) \
    if (!(condition)) return say(it, ERROR, "forbidden: not " #condition " at", it->state.time), it->state.mode = FAILED, ERROR

static Instance *make(const char *name, const char *token, Logger *logger, void *environment) {
    Instance *it = calloc(1, sizeof *it);
    it->logger = logger;
    it->environment = environment;
    snprintf(it->name, sizeof it->name, "%s", name);
    it->state.model = defaults;
    if (strncmp(token, "devs-", 5) == 0) return it;
    say(it, ERROR, "the token is wrong for version", VERSION);
    free(it);
    return NULL;
}

static int set_up(Instance *it, Flag has_tolerance, double tolerance, double start, Flag has_stop, double stop) {
    REQUIRE(it->state.mode == MADE);
    it->state.time = start;
    it->state.stop = has_stop ? stop : INFINITY;
    it->state.tolerance = has_tolerance ? tolerance : 0;
    return OK;
}

static int advance(Instance *it, double from, double size) {
    State *state = &it->state;
    REQUIRE(state->mode == STEPPING);
    REQUIRE(fabs(from - state->time) < 1e-9 * (1 + fabs(from)));
    REQUIRE(size > 1e-12 && from + size < state->stop + 1e-9);
#ifdef FIXED_STEP
    REQUIRE(state->last_size == 0 || fabs(size - state->last_size) < 1e-12);
#endif
    state->last_size = size;
    state->is_set = false;
    int status = step(it, &state->model, from, &size);
    state->time = from + size;
    if (status > WARNING) state->mode = status == END ? ENDED : FAILED;
    return status;
}

/* Copies between the model and `values`, or `values` and `sizes` for Binary. */
static inline int transfer(Instance *it, bool sets, Type type, size_t width, const unsigned *references,
                           size_t count, void *values, size_t *sizes, size_t total) {
    size_t done = 0;
    REQUIRE(sets ? it->state.mode <= STEPPING : !it->state.is_set);
    it->state.is_set = sets && it->state.mode == STEPPING;
    for (size_t k = 0; k < count; k++) {
        Place at = place(&it->state.model, references[k], sets && it->state.mode != CONFIGURING);
        REQUIRE(at.type == type && done + at.count <= total);
        for (size_t i = 0; i < at.count; i++, done++) {
            char *theirs = (char *)values + done * width, *ours = (char *)at.address + i * width;
            if (type == String) {
                if (sets) snprintf(at.address, sizeof(Text), "%s", *(char **)theirs);
                else *(char **)theirs = at.address;
            } else if (type == Binary) {
                Block *block = at.address;
                REQUIRE(!sets || sizes[done] <= sizeof block->bytes);
                if (sets) memcpy(block->bytes, *(uint8_t **)theirs, block->size = sizes[done]);
                else *(uint8_t **)theirs = block->bytes, sizes[done] = block->size;
            } else {
                memcpy(sets ? ours : theirs, sets ? theirs : ours, width);
            }
        }
    }
    REQUIRE(done == total);
    return OK;
}

#define ACCESS(name, kind, type, total) \
    int FMI(Get##name)(Instance *it, const unsigned *references, size_t count, VALUES(type)) { \
        return transfer(it, false, kind, sizeof(type), references, count, values, NULL, total); \
    } \
    int FMI(Set##name)(Instance *it, const unsigned *references, size_t count, VALUES(type)) { \
        return transfer(it, true, kind, sizeof(type), references, count, values, NULL, total); \
    }

#if VERSION == 2
ACCESS(Real, Float64, double, count)
ACCESS(Integer, Int32, int, count)
ACCESS(Boolean, Boolean, Flag, count)
ACCESS(String, String, char *, count)

const char *fmi2GetVersion(void) { return "2.0"; }

void *fmi2Instantiate(const char *name, int kind, const char *token, const char *uri, const Callbacks *callbacks,
                      Flag visible, Flag logs) {
    Instance *it = kind == 1 ? make(name, token, callbacks->logger, callbacks->environment) : NULL;
    if (!it || strncmp(uri, "file:///", 8) != 0) return it;
    char *out = it->resources;
    for (uri += 7; *uri && out < it->resources + sizeof(Text) - 2; uri++, out++) {
        *out = *uri == ' ' ? '?' : *uri;
        if (*uri == '%' && sscanf(uri + 1, "%2hhx", (unsigned char *)out) == 1) uri += 2;
    }
    *out = '/';
    return it;
}

int fmi2SetupExperiment(Instance *it, Flag has_tolerance, double tolerance, double start, Flag has_stop, double stop) {
    return set_up(it, has_tolerance, tolerance, start, has_stop, stop);
}

int fmi2EnterInitializationMode(Instance *it) { return it->state.mode = INITIALIZING, OK; }

int fmi2DoStep(Instance *it, double from, double size, Flag is_final) {
    int status = advance(it, from, size);
    return status == END ? DISCARD : status;
}

int fmi2GetBooleanStatus(Instance *it, int kind, Flag *value) {
    return *value = it->state.mode == ENDED, kind == 3 ? OK : DISCARD;
}

int fmi2GetRealStatus(Instance *it, int kind, double *value) { return *value = it->state.time, kind == 2 ? OK : DISCARD; }
#else
#define SAME(kind, type) ACCESS(kind, kind, type, total)
SAME(Float32, float) SAME(Float64, double) SAME(Boolean, Flag) SAME(String, char *)
SAME(Int8, int8_t) SAME(Int16, int16_t) SAME(Int32, int32_t) SAME(Int64, int64_t)
SAME(UInt8, uint8_t) SAME(UInt16, uint16_t) SAME(UInt32, uint32_t) SAME(UInt64, uint64_t)

int fmi3GetBinary(Instance *it, const unsigned *references, size_t count, size_t *sizes, VALUES(uint8_t *)) {
    return transfer(it, false, Binary, sizeof *values, references, count, values, sizes, total);
}

int fmi3SetBinary(Instance *it, const unsigned *references, size_t count, size_t *sizes, VALUES(uint8_t *)) {
    return transfer(it, true, Binary, sizeof *values, references, count, values, sizes, total);
}

const char *fmi3GetVersion(void) { return "3.0"; }

void *fmi3InstantiateCoSimulation(const char *name, const char *token, const char *resources, Flag visible, Flag logs,
                                  Flag has_events, Flag returns_early, const unsigned *references, size_t count,
                                  void *environment, Logger *logger, void *update) {
    Instance *it = has_events ? NULL : make(name, token, logger, environment);
    if (it && resources) snprintf(it->resources, sizeof(Text), "%s", resources);
    return it;
}

int fmi3EnterConfigurationMode(Instance *it) { return it->state.mode = CONFIGURING, OK; }
int fmi3ExitConfigurationMode(Instance *it) { return it->state.mode = MADE, OK; }

int fmi3EnterInitializationMode(Instance *it, Flag has_tolerance, double tolerance, double start, Flag has_stop,
                                double stop) {
    int status = set_up(it, has_tolerance, tolerance, start, has_stop, stop);
    return it->state.mode = INITIALIZING, status;
}

int fmi3DoStep(Instance *it, double from, double size, Flag is_final, Flag *has_event, Flag *ends, Flag *is_early,
               double *reached) {
    int status = advance(it, from, size);
    *has_event = *is_early = false;
    *ends = status == END;
    *reached = it->state.time;
    return *ends ? OK : status;
}
#endif

int FMI(SetDebugLogging)(Instance *it, Flag logs, size_t count, const char **categories) { return OK; }

int FMI(ExitInitializationMode)(Instance *it) {
    REQUIRE(it->state.mode == INITIALIZING);
    it->state.mode = STEPPING;
    return initialize(it, &it->state.model, it->resources, it->state.tolerance);
}

int FMI(Terminate)(Instance *it) {
    finish(&it->state.model, "terminated");
    return it->state.mode = TERMINATED, OK;
}

void FMI(FreeInstance)(Instance *it) {
    finish(&it->state.model, "freed");
    free(it);
}

#ifndef NO_STATE
int DESERIALIZE(Instance *it, const void *bytes, size_t size, State **state) {
    REQUIRE(size == sizeof(State));
    *state = memcpy(malloc(size), bytes, size);
    return (*state)->owner = it, OK;
}

int STATE(Get, )(Instance *it, State **state) { return DESERIALIZE(it, &it->state, sizeof(State), state); }

int STATE(Set, )(Instance *it, State *state) {
    REQUIRE(state->owner == it);
    return it->state = *state, OK;
}

int STATE(Free, )(Instance *it, State **state) { return free(*state), *state = NULL, OK; }
int STATE(Serialized, Size)(Instance *it, State *state, size_t *size) { return *size = sizeof *state, OK; }
int STATE(Serialize, )(Instance *it, State *state, void *bytes, size_t size) { return memcpy(bytes, state, size), OK; }
#endif

/* FMPy looks up every function of the standard. No test calls these. */
#define NONE(name) void FMI(name)(void) { abort(); }
#if VERSION == 2
NONE(CancelStep) NONE(GetDirectionalDerivative) NONE(GetIntegerStatus) NONE(GetRealOutputDerivatives)
NONE(GetStatus) NONE(GetStringStatus) NONE(GetTypesPlatform) NONE(Reset) NONE(SetRealInputDerivatives)
#else
NONE(ActivateModelPartition) NONE(CompletedIntegratorStep) NONE(EnterContinuousTimeMode) NONE(EnterEventMode)
NONE(EnterStepMode) NONE(EvaluateDiscreteStates) NONE(GetAdjointDerivative) NONE(GetClock)
NONE(GetContinuousStateDerivatives) NONE(GetContinuousStates) NONE(GetDirectionalDerivative)
NONE(GetEventIndicators) NONE(GetIntervalDecimal) NONE(GetIntervalFraction) NONE(GetNominalsOfContinuousStates)
NONE(GetNumberOfContinuousStates) NONE(GetNumberOfEventIndicators) NONE(GetNumberOfVariableDependencies)
NONE(GetOutputDerivatives) NONE(GetShiftDecimal) NONE(GetShiftFraction) NONE(GetVariableDependencies)
NONE(InstantiateModelExchange) NONE(InstantiateScheduledExecution) NONE(Reset) NONE(SetClock)
NONE(SetContinuousStates) NONE(SetIntervalDecimal) NONE(SetIntervalFraction) NONE(SetShiftDecimal)
NONE(SetShiftFraction) NONE(SetTime) NONE(UpdateDiscreteStates)
#endif
