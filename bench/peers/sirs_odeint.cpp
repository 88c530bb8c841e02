// SIRS for 365 days with Boost.odeint's Dormand-Prince 5(4). Build: g++ -std=c++17 -O3 -march=native -DNDEBUG sirs_odeint.cpp
// Arguments: TOLERANCE SECONDS. Prints the median microseconds a solve, then the final S, I and R.
#include <algorithm>
#include <array>
#include <boost/numeric/odeint.hpp>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <vector>

namespace odeint = boost::numeric::odeint;
using State = std::array<double, 3>;

// Volatile, so that the compiler can neither fold the parameters in nor lift a solve out of the timing loop.
static volatile double transmission = 0.001, recovery = 0.5, waning = 1.0 / 60, sink;

static State solve(double tolerance) {
    const auto rates = [b = transmission, k = recovery, r = waning](const State &y, State &dy, double) {
        const double infected = b * y[0] * y[1], recovered = k * y[1], waned = r * y[2];
        dy = {waned - infected, infected - recovered, recovered - waned};
    };
    State y{999, 1, 0};
    odeint::integrate_adaptive(odeint::make_controlled<odeint::runge_kutta_dopri5<State>>(tolerance, tolerance), rates, y, 0.0, 365.0, 0.1);
    return y;
}

static double now() { return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count(); }

int main(int argc, char **argv) {
    if (argc != 3) {
        std::fputs("usage: sirs_odeint TOLERANCE SECONDS\n", stderr);
        return 2;
    }
    const double tolerance = std::atof(argv[1]), seconds = std::atof(argv[2]);
    State y;
    // The warm-up lasts a twentieth of the time, and the solves that fit in it make a batch.
    long batch = 0;
    for (const double start = now(); batch == 0 || now() - start < seconds / 20; batch++) sink = solve(tolerance)[0];
    std::vector<double> times;
    for (const double start = now(); times.empty() || now() - start < seconds;) {
        const double before = now();
        for (long i = 0; i < batch; i++) sink = (y = solve(tolerance))[0];
        times.push_back((now() - before) / batch);
    }
    std::sort(times.begin(), times.end());
    std::printf("%.3f %.17g %.17g %.17g\n", 1e6 * times[times.size() / 2], y[0], y[1], y[2]);
}
