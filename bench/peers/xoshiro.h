#pragma once
#include <cstdint>
#include <random>

// xoshiro256++, the generator that Kermack uses, and faster than the standard library's.
struct Xoshiro {
    uint64_t a, b, c, d;

    static Xoshiro seeded(uint64_t seed) {
        std::mt19937_64 twister(seed);
        return {twister(), twister(), twister(), twister()};
    }

    static uint64_t rotate(uint64_t x, int count) { return (x << count) | (x >> (64 - count)); }

    uint64_t operator()() {
        const uint64_t result = rotate(a + d, 23) + a, shifted = b << 17;
        c ^= a, d ^= b, b ^= c, a ^= d, c ^= shifted, d = rotate(d, 45);
        return result;
    }
};
