/* Times `evaluate` as `waj-codegen bench` times a kernel: the least of many short samples, on inputs near 1.
   Prints the nanoseconds for a point, and then the outputs at the point given as arguments. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

extern const int output_count;
void evaluate(const double *restrict in, double *restrict out);

static double nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e9 * now.tv_sec + now.tv_nsec;
}

int main(int argc, char **argv) {
    double in[argc], out[output_count];
    for (int i = 1; i < argc; i++) in[i - 1] = 0.5 + drand48();
    double start = nanoseconds(), least = 1e300;
    for (int repeats = 1; nanoseconds() - start < 3e8;) {
        double sample = nanoseconds();
        for (int i = 0; i < repeats; i++) evaluate(in, out);
        double elapsed = nanoseconds() - sample;
        if (elapsed / repeats < least) least = elapsed / repeats;
        if (elapsed < 1e5) repeats *= 2;
    }
    printf("%.17g\n", least);

    for (int i = 1; i < argc; i++) in[i - 1] = atof(argv[i]);
    evaluate(in, out);
    for (int i = 0; i < output_count; i++) printf("%.17g\n", out[i]);
    return 0;
}
