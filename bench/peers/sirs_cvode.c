/* SIRS for 365 days with CVODE's Adams methods and fixed-point iteration, its advice for problems that are not stiff.
 * Build: gcc -O3 -march=native sirs_cvode.c -lsundials_cvode -lsundials_nvecserial -lsundials_sunnonlinsolfixedpoint
 * (and -lsundials_core from SUNDIALS 7 on).
 * Arguments: TOLERANCE SECONDS. Prints the median microseconds a solve, then the final S, I and R. */
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <stdio.h>
#include <stdlib.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>
#include <time.h>

enum { MOST_BATCHES = 1000 };

static int rates(double t, N_Vector state, N_Vector change, void *unused) {
    const double *y = NV_DATA_S(state), infected = 0.001 * y[0] * y[1], recovered = 0.5 * y[1], waned = 1.0 / 60 * y[2];
    double *dy = NV_DATA_S(change);
    dy[0] = waned - infected, dy[1] = infected - recovered, dy[2] = recovered - waned;
    return 0;
}

static void check(int status) {
    if (status < 0) exit(1);
}

static N_Vector initial(N_Vector y) {
    NV_Ith_S(y, 0) = 999, NV_Ith_S(y, 1) = 1, NV_Ith_S(y, 2) = 0;
    return y;
}

static void solve(void *solver, N_Vector y) {
    double reached;
    check(CVodeReInit(solver, 0, initial(y)));
    check(CVode(solver, 365, y, &reached, CV_NORMAL));
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

static int ascending(const void *a, const void *b) {
    const double difference = *(const double *)a - *(const double *)b;
    return (difference > 0) - (difference < 0);
}

int main(int argc, char **argv) {
    if (argc != 3) {
        fputs("usage: sirs_cvode TOLERANCE SECONDS\n", stderr);
        return 2;
    }
    const double tolerance = atof(argv[1]), seconds = atof(argv[2]);
    SUNContext context;
    check(SUNContext_Create(0, &context));
    N_Vector y = N_VNew_Serial(3, context);
    void *solver = CVodeCreate(CV_ADAMS, context);
    check(CVodeInit(solver, rates, 0, initial(y)));
    check(CVodeSStolerances(solver, tolerance, tolerance));
    check(CVodeSetMaxNumSteps(solver, 100000));
    check(CVodeSetNonlinearSolver(solver, SUNNonlinSol_FixedPoint(y, 0, context)));

    /* The warm-up lasts a twentieth of the time, and the solves that fit in it make a batch. */
    long batch = 0, count = 0;
    for (const double start = now(); batch == 0 || now() - start < seconds / 20; batch++) solve(solver, y);
    double times[MOST_BATCHES];
    for (const double start = now(); count == 0 || (count < MOST_BATCHES && now() - start < seconds); count++) {
        const double before = now();
        for (long i = 0; i < batch; i++) solve(solver, y);
        times[count] = (now() - before) / batch;
    }
    qsort(times, count, sizeof *times, ascending);
    printf("%.3f %.17g %.17g %.17g\n", 1e6 * times[count / 2], NV_Ith_S(y, 0), NV_Ith_S(y, 1), NV_Ith_S(y, 2));
}
