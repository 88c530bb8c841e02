// Gillespie's direct method written for SIR alone. Usage: sir_direct RUNS twister|xoshiro
// Prints the mean of final(R), its standard error, the mean of peak(I), and the number of events.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <random>

#include "xoshiro.h"

template <class Generator>
void simulate(long runs, Generator bits) {
    const double contact = 0.5 / 10000, recovery = 0.2, end = 1000;
    auto uniform = [&] { return (static_cast<int64_t>(bits() >> 12) + 0.5) * 0x1p-52; };
    double sum = 0, squares = 0, peaks = 0, events = 0;
    for (long run = 0; run < runs; run++) {
        double s = 9990, i = 10, peak = i;
        for (double t = 0; i > 0;) {
            const double infection = contact * s * i, total = infection + recovery * i;
            t -= std::log(uniform()) / total;
            if (t > end) break;

            // As arithmetic, because a branch here would be mispredicted every other time.
            const double infects = 0.5 + std::copysign(0.5, infection - uniform() * total);
            s -= infects, i += 2 * infects - 1;
            peak = std::max(peak, i);
        }

        const double recovered = 10000 - s - i;
        sum += recovered, squares += recovered * recovered, peaks += peak, events += 9990 - s + recovered;
    }

    const double mean = sum / runs;
    std::printf("%.17g %.17g %.17g %.17g\n", mean, std::sqrt((squares / runs - mean * mean) / (runs - 1)), peaks / runs, events);
}

int main(int count, char** words) {
    if (count != 3) return 2;
    if (std::strcmp(words[2], "twister") == 0) {
        simulate(std::atol(words[1]), std::mt19937_64(1));
    } else {
        simulate(std::atol(words[1]), Xoshiro::seeded(1));
    }
}
