// A bootstrap particle filter written for one model: measles in Consett, as SIR in Euler-binomial leaps of a day, with negative
// binomial reports of each week's recoveries. Usage: consett_filter DATA.csv PARTICLES SEED
// The data have a heading, and then the week and its cases on each line. Prints the log-likelihood.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <string>
#include <vector>

#include "xoshiro.h"

namespace {

constexpr double population = 38000, contact = 3.629251, recovery = 2, reported = 0.0556942, susceptible = 0.6125641, size = 10;
constexpr int steps_in_week = 7;

struct Particle {
    int s, i, recovered;
};

class Binomial {
  public:
    Binomial(Xoshiro bits, int most) : bits_(bits), log_factorial_(most + 1) {
        for (int k = 0; k <= most; k++) log_factorial_[k] = std::lgamma(k + 1.0);
        for (int k = 1; k < longest_search; k++) reciprocal_[k] = 1.0 / k;
    }

    double uniform() { return (static_cast<int64_t>(bits_() >> 12) + 0.5) * 0x1p-52; }

    // How many of n leave, each with the chance p = 1 - exp(-hazard). In this model p is below a half.
    int operator()(int n, double hazard, double p) { return n * p < 10 ? invert(n, hazard, p) : reject(n, hazard, p); }

  private:
    static constexpr int longest_search = 64;

    int invert(int n, double hazard, double p) {
        double u = uniform();
        if (u <= 1 - n * hazard) return 0;
        const double odds = p / (1 - p);
        double mass = std::exp(-n * hazard);
        int k = 0;
        for (; (u -= mass) > 0 && k < std::min(n, longest_search - 1); k++) mass *= odds * (n - k) * reciprocal_[k + 1];
        return k;
    }

    // BTRS (Hörmann 1993, J. Stat. Comput. Simul. 46:101).
    int reject(int n, double hazard, double p) {
        const double spread = std::sqrt(n * p * (1 - p)), b = 1.15 + 2.53 * spread, a = -0.0873 + 0.0248 * b + 0.01 * p;
        const double centre = n * p + 0.5, squeeze = 0.92 - 4.2 / b;
        while (true) {
            const double u = uniform() - 0.5, v = uniform(), edge = 0.5 - std::abs(u);
            const double proposal = std::floor((2 * a / edge + b) * u + centre);
            if (edge >= 0.07 && v <= squeeze) return static_cast<int>(proposal);
            if (proposal < 0 || proposal > n) continue;
            const int k = static_cast<int>(proposal), mode = static_cast<int>((n + 1) * p);
            const double log_ratio = log_factorial_[mode] + log_factorial_[n - mode] - log_factorial_[k] - log_factorial_[n - k] +
                                     (k - mode) * (std::log(p) + hazard);
            if (std::log(v * (2.83 + 5.1 / b) * spread / (a / (edge * edge) + b)) <= log_ratio) return k;
        }
    }

    Xoshiro bits_;
    std::vector<double> log_factorial_;
    double reciprocal_[longest_search];
};

void advance_a_week(Particle& particle, Binomial& binomial) {
    const double leaving = recovery / steps_in_week, chance_of_leaving = -std::expm1(-leaving);
    int s = particle.s, i = particle.i, recovered = 0;
    for (int step = 0; step < steps_in_week && i > 0; step++) {
        const double force = contact / population / steps_in_week * i;
        const int infections = binomial(s, force, -std::expm1(-force)), recoveries = binomial(i, leaving, chance_of_leaving);
        s -= infections, i += infections - recoveries, recovered += recoveries;
    }
    particle = {s, i, recovered};
}

// The negative binomial mass, without the factor that is the same for all particles.
double weight(double cases, double mean) {
    if (mean == 0) return cases == 0;
    const double share = size / (size + mean);
    return std::exp(size * std::log(share) + (cases > 0 ? cases * std::log(1 - share) : 0));
}

}  // namespace

int main(int count, char** arguments) {
    std::ifstream data(count == 4 ? arguments[1] : "");
    std::string line;
    if (!std::getline(data, line)) return std::fputs("Usage: consett_filter DATA.csv PARTICLES SEED\n", stderr), 2;

    const int particles = std::atoi(arguments[2]);
    Binomial binomial(Xoshiro::seeded(std::atoi(arguments[3])), static_cast<int>(population));
    std::vector<Particle> swarm(particles, {static_cast<int>(std::round(susceptible * population)), 1, 0}), next(particles);
    std::vector<double> sums(particles);
    double log_likelihood = 0;
    while (std::getline(data, line)) {
        const double cases = std::stod(line.substr(line.find(',') + 1));
        double total = 0;
        for (int at = 0; at < particles; at++) {
            advance_a_week(swarm[at], binomial);
            sums[at] = total += weight(cases, reported * swarm[at].recovered);
        }
        log_likelihood += std::log(total / particles) + std::lgamma(cases + size) - std::lgamma(size) - std::lgamma(cases + 1);

        // Systematic resampling.
        const double offset = binomial.uniform(), gap = total / particles;
        for (int at = 0, parent = 0; at < particles; at++) {
            while (sums[parent] < (at + offset) * gap && parent < particles - 1) parent++;
            next[at] = swarm[parent];
        }
        swarm.swap(next);
    }
    std::printf("%.6f\n", log_likelihood);
}
