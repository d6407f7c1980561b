/* A unit for tests. It echoes an input of each type, integrates one, and fails or ends on request. */

#include <stdio.h>
#include <string.h>

#include "unit.h"

typedef union { double real; uint64_t whole; Text text; Block block; double vector[8]; } Value;

struct Model {
    double time, integral, gain, fail_at, end_at, resource, tolerance;
    int steps, fail_status;
    uint64_t n;
    Text folder, report;
    /* The variables 100 and up are pairs of an input and its echo. */
    Value pairs[15][2];
};

static const Model defaults = { .gain = 1, .fail_at = 1e9, .end_at = 1e9, .fail_status = ERROR, .n = 2, .pairs[4][0].whole = 1 };

static const Type types[] = { Float64, Int32, Boolean, String, VERSION == 2 ? Int32 : Int64, Float32, Int8, UInt8,
                              Int16, UInt16, UInt32, Int64, UInt64, Binary, Float64 };

static Place place(Model *probe, unsigned reference, bool is_fixed) {
    double *reals[] = { &probe->time, &probe->integral, &probe->gain, &probe->fail_at, &probe->end_at,
                        &probe->resource, &probe->tolerance };
    unsigned pair = (reference - 100) / 2;
    if (reference < 7) return (Place){ Float64, reals[reference], 1 };
    if (reference < 9) return (Place){ Int32, reference == 7 ? &probe->steps : &probe->fail_status, 1 };
    if (reference < 11) return (Place){ String, reference == 9 ? probe->folder : probe->report, 1 };
    if (reference == 11 && !is_fixed) return (Place){ UInt64, &probe->n, 1 };
    if (pair >= 15 || probe->n > 8) return (Place){ None };
    return (Place){ types[pair], &probe->pairs[pair][reference % 2], pair == 14 ? probe->n : 1 };
}

static void echo(Model *probe) {
    for (int i = 0; i < 15; i++) probe->pairs[i][1] = probe->pairs[i][0];
}

static int initialize(Instance *it, Model *probe, const char *resources, double tolerance) {
    char path[2 * sizeof(Text)];
    snprintf(path, sizeof path, "%sdata/number.txt", strcpy(probe->folder, resources));
    FILE *file = fopen(path, "r");
    if (!file) return say(it, ERROR, "no resource in version", VERSION), ERROR;
    int found = fscanf(file, "%lf", &probe->resource);
    fclose(file);
    probe->tolerance = tolerance;
    echo(probe);
    return found == 1 ? OK : ERROR;
}

static int step(Instance *it, Model *probe, double from, double *size) {
    bool ends = from + *size >= probe->end_at;
    if (from + *size > probe->fail_at) {
        say(it, probe->fail_status, "the valve is stuck since", probe->fail_at);
        if (probe->fail_status > WARNING) return probe->fail_status;
    }
    if (ends) *size = probe->end_at - from, say(it, OK, "the tank is full at", probe->end_at);
    probe->integral += probe->gain * probe->pairs[0][0].real * *size;
    probe->time = from + *size;
    probe->steps++;
    echo(probe);
    return ends ? END : OK;
}

/* Appends a line to the file that the parameter `report` names. */
static void finish(Model *probe, const char *what) {
    FILE *file = fopen(probe->report, "a");
    if (file) fprintf(file, "%s\n", what), fclose(file);
}

#include "unit.c"
