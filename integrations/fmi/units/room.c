/* A heated room. With LAYERS, it loses its heat through a wall of that many layers, which takes
 * SUBSTEPS steps of Runge-Kutta. Without, it loses it directly, and a step is exact. */

#include <math.h>

#include "unit.h"

#ifndef LAYERS
#define LAYERS 0
#endif

struct Model { double time, outside, lift, lag, celsius[1 + LAYERS]; int heating; };

static const Model defaults = { .outside = 5, .lift = 30, .lag = 3600, .celsius = { 15 } };

static Place place(Model *room, unsigned reference, bool sets) {
    switch (reference) {
    case 0: return (Place){ Float64, &room->time, 1 };
    case 1: return (Place){ Float64, room->celsius, 1 };
    case 2: return (Place){ Boolean, &room->heating, 1 };
    case 3: return (Place){ Float64, &room->outside, 1 };
    case 4: return (Place){ Float64, &room->lift, 1 };
    case 5: return (Place){ Float64, &room->lag, 1 };
    default: return (Place){ None };
    }
}

static int initialize(Instance *it, Model *room, const char *resources, double tolerance) {
    for (int i = 1; i <= LAYERS; i++) room->celsius[i] = room->outside;
    if (room->lag > 0) return OK;
    return say(it, ERROR, "the lag must be positive, and is", room->lag), ERROR;
}

#if LAYERS
static void slopes(const Model *room, const double *at, double *out) {
    out[0] = (at[1] - at[0] + (room->heating ? room->lift : 0)) / room->lag;
    for (int i = 1; i <= LAYERS; i++)
        out[i] = (at[i - 1] - 2 * at[i] + (i < LAYERS ? at[i + 1] : room->outside)) / room->lag;
}

static void move(Model *room, double size) {
    static const double offsets[] = { 0.5, 0.5, 1, 0 }, weights[] = { 1, 2, 2, 1 };
    for (int n = 0; n < SUBSTEPS; n++) {
        double h = size / SUBSTEPS, at[1 + LAYERS], slope[1 + LAYERS], sum[1 + LAYERS] = { 0 };
        for (int k = 0; k < 4; k++) {
            slopes(room, k ? at : room->celsius, slope);
            for (int i = 0; i <= LAYERS; i++) {
                sum[i] += weights[k] * slope[i];
                at[i] = room->celsius[i] + offsets[k] * h * slope[i];
            }
        }
        for (int i = 0; i <= LAYERS; i++) room->celsius[i] += h / 6 * sum[i];
    }
}
#else
static void move(Model *room, double size) {
    double limit = room->outside + (room->heating ? room->lift : 0);
    room->celsius[0] = limit + (room->celsius[0] - limit) * exp(-size / room->lag);
}
#endif

static int step(Instance *it, Model *room, double from, double *size) {
    move(room, *size);
    return room->time = from + *size, OK;
}

static void finish(Model *room, const char *what) {}

#include "unit.c"
