/* The count that an expert would write: one mpz_add for each arc and step. */
#include <gmp.h>
#include <stdio.h>
#include <stdlib.h>

/* The walks of each length 0..n from node 0 back to it, in hexadecimal with a space after each. */
char *walks(int nodes, const int *offsets, const int *targets, int n) {
    mpz_t *now = malloc(nodes * sizeof *now), *next = malloc(nodes * sizeof *next);
    char *text;
    size_t length;
    FILE *out = open_memstream(&text, &length);

    for (int u = 0; u < nodes; u++) mpz_inits(now[u], next[u], NULL);
    mpz_set_ui(now[0], 1);
    for (int step = 0;; step++) {
        mpz_out_str(out, 16, now[0]);
        fputc(' ', out);
        if (step == n) break;
        for (int u = 0; u < nodes; u++) mpz_set_ui(next[u], 0);
        for (int u = 0; u < nodes; u++)
            for (int arc = offsets[u]; arc < offsets[u + 1]; arc++)
                mpz_add(next[targets[arc]], next[targets[arc]], now[u]);
        mpz_t *spare = now;
        now = next;
        next = spare;
    }
    for (int u = 0; u < nodes; u++) mpz_clears(now[u], next[u], NULL);
    free(now);
    free(next);
    fclose(out);
    return text;
}
