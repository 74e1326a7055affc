// The base model in plain C, as a careful researcher would write it: WENO5 advection, central diffusion, SSP-RK3, and
// Strang-split reaction by the midpoint rule. One thread, and every cell in every step.
//
//   baseline CELLS UNTIL fire|hot     prints the seconds spent stepping, and the burnt fraction
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { ghosts = 3 };
// Cells are 1 m wide. Diffusivity, cooling and heat are over the heat capacity.
static const double timeStep = 0.2, diffusivity = 0.075, cooling = 0.1, heat = 4000;
static const double ambient = 300, ignition = 400, activation = 400, preExponential = 0.05;
static double wind = 0.5;
static int cells, stride;

static inline double *row(double *field, int j) { return field + (long)(j + ghosts) * stride + ghosts; }
static inline double square(double x) { return x * x; }

static inline double weno(double a, double b, double c, double d, double e) {
  double rough0 = square(13. / 12 * square(a - 2 * b + c) + .25 * square(a - 4 * b + 3 * c) + 1e-6);
  double rough1 = square(13. / 12 * square(b - 2 * c + d) + .25 * square(b - d) + 1e-6);
  double rough2 = square(13. / 12 * square(c - 2 * d + e) + .25 * square(3 * c - 4 * d + e) + 1e-6);
  double w0 = .1 * rough1 * rough2, w1 = .6 * rough0 * rough2, w2 = .3 * rough0 * rough1;
  double blend = w0 * (2 * a - 7 * b + 11 * c) + w1 * (-b + 5 * c + 2 * d) + w2 * (2 * c + 5 * d - e);
  return blend / (6 * (w0 + w1 + w2));
}

// The flux through the low face of each cell, along the axis whose neighbours lie `step` apart.
static inline void fluxes(double *restrict flux, const double *restrict u, int count, long step) {
  for (int i = 0; i < count; i++) flux[i] = wind * weno(u[i - 3 * step], u[i - 2 * step], u[i - step], u[i], u[i + step]);
}

static void fillGhosts(double *u) {
  for (int depth = 1; depth <= ghosts; depth++) {
    for (int j = 0; j < cells; j++) row(u, j)[-depth] = row(u, j)[0], row(u, j)[cells - 1 + depth] = row(u, j)[cells - 1];
    memcpy(row(u, -depth), row(u, 0), cells * sizeof *u);
    memcpy(row(u, cells - 1 + depth), row(u, cells - 1), cells * sizeof *u);
  }
}

// result = share × start + (1 − share) × (u + Δt × transport of u)
static void stage(double *result, double *start, double *u, double share) {
  double west[cells + 1], first[cells], second[cells], *south = first, *north = second;
  fillGhosts(u);
  fluxes(south, row(u, 0), cells, stride);
  for (int j = 0; j < cells; j++) {
    const double *restrict here = row(u, j), *base = row(start, j);
    double *out = row(result, j), *spare = south;
    fluxes(west, here, cells + 1, 1);
    fluxes(north, here + stride, cells, stride);
    for (int i = 0; i < cells; i++) {
      double laplacian = here[i - 1] + here[i + 1] + here[i - stride] + here[i + stride] - 4 * here[i];
      double rate = diffusivity * laplacian - (west[i + 1] - west[i] + north[i] - south[i]);
      out[i] = share * base[i] + (1 - share) * (here[i] + timeStep * rate);
    }
    south = north, north = spare;
  }
}

static inline double burnRate(double t) { return t >= ignition ? preExponential * exp(-activation / t) : 0; }

static void react(double *temperature, double *biomass, double step) {
  for (int j = 0; j < cells; j++) {
    double *restrict t = row(temperature, j), *restrict y = row(biomass, j);
    for (int i = 0; i < cells; i++) {
      double burning = burnRate(t[i]) * y[i];
      double middle = t[i] + step / 2 * (heat * burning - cooling * (t[i] - ambient));
      burning = burnRate(middle) * (y[i] - step / 2 * burning);
      t[i] += step * (heat * burning - cooling * (middle - ambient));
      y[i] -= step * burning;
    }
  }
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int count, char **arguments) {
  if (count != 4) return fputs("usage: baseline CELLS UNTIL fire|hot\n", stderr), 2;
  cells = atoi(arguments[1]), stride = cells + 2 * ghosts;
  double *fields[4];
  for (int index = 0; index < 4; index++) fields[index] = calloc((long)stride * stride, sizeof(double));
  double *temperature = fields[0], *biomass = fields[1], *first = fields[2], *second = fields[3];
  for (int j = 0; j < cells; j++) {
    for (int i = 0; i < cells; i++) {
      double x = i + .5, y = j + .5, spot = hypot(x - 50, y - 50) < 15 ? 470 : ambient;
      row(temperature, j)[i] = strcmp(arguments[3], "hot") ? spot : 700 + 100 * sin(x / 9) * cos(y / 7);
      row(biomass, j)[i] = 1;
    }
  }
  double began = now();
  for (long left = lround(atof(arguments[2]) / timeStep); left > 0; left--) {
    react(temperature, biomass, timeStep / 2);
    stage(first, temperature, temperature, 0);
    stage(second, temperature, first, .75);
    stage(temperature, temperature, second, 1. / 3);
    react(temperature, biomass, timeStep / 2);
  }
  double seconds = now() - began, burnt = 0;
  for (int j = 0; j < cells; j++) for (int i = 0; i < cells; i++) burnt += 1 - row(biomass, j)[i];
  printf("%f %f\n", seconds, burnt / cells / cells);
}
