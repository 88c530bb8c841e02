// Sweeps with Boost.odeint's Dormand-Prince 5(4), each model written out as bench/Kermack.Bench/Sweeps.cs has it.
// Arguments: sirs|seasonal|ages TOLERANCE LOW HIGH RUNS [each]. Prints the mean of the measure over a grid of b, or its value in each run.
#include <array>
#include <boost/numeric/odeint.hpp>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string>

namespace odeint = boost::numeric::odeint;

template <class State, class Rates>
static void solve(Rates rates, State &y, double from, double to, double tolerance) {
    odeint::integrate_adaptive(odeint::make_controlled<odeint::runge_kutta_dopri5<State>>(tolerance, tolerance), rates, y, from, to, 0.1);
}

static double sirs(double b, double tolerance) {
    using State = std::array<double, 3>;
    const auto rates = [b](const State &y, State &dy, double) {
        const double infected = b * y[0] * y[1], recovered = 0.5 * y[1], waned = 1.0 / 60 * y[2];
        dy = {waned - infected, infected - recovered, recovered - waned};
    };
    State y{999, 1, 0};
    solve(rates, y, 0, 365, tolerance);
    return y[1];
}

static double seasonal(double b, double tolerance) {
    using State = std::array<double, 4>;
    const auto rates = [&b](const State &y, State &dy, double t) {
        const double infected = b * (1 + 0.2 * std::cos(2 * M_PI / 365 * t)) * y[0] * y[2] * 1e-6;
        const double ill = 0.2 * y[1], recovered = 0.125 * y[2], waned = 0.005 * y[3];
        dy = {waned - infected, infected - ill, ill - recovered, recovered - waned};
    };
    State y{999990, 0, 10, 0};
    solve(rates, y, 0, 60, tolerance);
    b *= 0.6;
    solve(rates, y, 60, 730, tolerance);
    return y[2];
}

static double ages(double b, double tolerance) {
    constexpr int n = 16;
    using State = std::array<double, 4 * n>;

    // By columns and already divided by the group's size, so that the compiler can use whole vectors.
    static const auto contacts = [] {
        std::array<std::array<double, n>, n> matrix;
        for (int j = 0; j < n; j++)
            for (int i = 0; i < n; i++) matrix[j][i] = 1.0 / (1 + (i - j) * (i - j)) / (1000.0 * (j + 1));
        return matrix;
    }();
    const auto rates = [b](const State &y, State &dy, double) {
        std::array<double, n> force{};
        for (int j = 0; j < n; j++)
            for (int i = 0; i < n; i++) force[i] += contacts[j][i] * y[2 * n + j];
        for (int i = 0; i < n; i++) {
            const double infected = b * y[i] * force[i], ill = 0.25 * y[n + i], recovered = 0.2 * y[2 * n + i];
            dy[i] = -infected, dy[n + i] = infected - ill, dy[2 * n + i] = ill - recovered, dy[3 * n + i] = recovered;
        }
    };
    State y{};
    for (int i = 0; i < n; i++) y[i] = 1000.0 * (i + 1) - 1, y[2 * n + i] = 1;
    solve(rates, y, 0, 120, tolerance);
    double ill = 0;
    for (int i = 0; i < n; i++) ill += y[2 * n + i];
    return ill;
}

int main(int argc, char **argv) {
    if (argc < 6) {
        std::fputs("usage: sweep_odeint sirs|seasonal|ages TOLERANCE LOW HIGH RUNS [each]\n", stderr);
        return 2;
    }
    const std::string name = argv[1];
    const auto measure = name == "sirs" ? sirs : name == "seasonal" ? seasonal : ages;
    const double tolerance = std::atof(argv[2]), low = std::atof(argv[3]), high = std::atof(argv[4]);
    const long runs = std::atol(argv[5]);
    double sum = 0;
    for (long run = 0; run < runs; run++) {
        const double value = measure(low + (high - low) * run / (runs - 1), tolerance);
        sum += value;
        if (argc > 6) std::printf("%.17g\n", value);
    }
    if (argc == 6) std::printf("%.17g\n", sum / runs);
}
