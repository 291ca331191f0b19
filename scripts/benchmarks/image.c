/* The peer of `combinat verify image`: one thread, every input, one bitmap. Usage: image K N */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef USE_PEXT
#include <immintrin.h>
#define squeeze(word, lost) _pext_u64(word, ~(lost))
#else
/* Some processors have no pext, and on others it is slower than this loop. */
static inline uint64_t squeeze(uint64_t word, uint64_t lost) {
    for (; lost; lost = (lost & (lost - 1)) >> 1) {
        uint64_t below = (lost & -lost) - 1;
        word = (word & below) | (word >> 1 & ~below);
    }
    return word;
}
#endif

int main(int count, char **arguments) {
    if (count != 3) return 2;
    const int k = atoi(arguments[1]), n = atoi(arguments[2]);
    const uint64_t end = 1ULL << n, words = end / 32 + 1;
    uint64_t *seen = calloc(words, 8), outputs = 0;
    if (!seen) return 3;
    for (uint64_t x = 0; x < end; x++) {
        /* The first symbol is the highest bit. A leading 1 records the output's length. */
        uint64_t change = x ^ x >> 1, lost = change & ((end - 1) >> k);
        for (int back = 1; back < k; back++) lost &= ~(change >> back);
        uint64_t y = squeeze(x | end, lost);
        seen[y >> 6] |= 1ULL << (y & 63);
    }
    for (uint64_t i = 0; i < words; i++) outputs += __builtin_popcountll(seen[i]);
    printf("%llu\n", (unsigned long long)outputs);
    return 0;
}
