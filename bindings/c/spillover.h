/* Spillover: ad auctions in which ads change each other's clicks. docs/c.md is the manual.
 *
 * Every function may be called from many threads at once. None keeps a pointer that you pass.
 * Input is JSON with its length in bytes, and needs no final NUL.
 * A function that takes `result` always sets it: to JSON in UTF-8 that ends in a NUL, or to NULL where there is nothing
 * to say or no memory to say it in. You own it, and give it back to spillover_free.
 * Don't unload the library, and don't call it in a forked child once the parent has called it. */
#ifndef SPILLOVER_H
#define SPILLOVER_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What the functions return. After any but SPILLOVER_OK, the result has "errors": [{"path": ..., "message": ...}]. */
enum {
    SPILLOVER_OK = 0,
    SPILLOVER_REFUSED = 1,    /* The auction or the model file has faults. */
    SPILLOVER_WRONG_CALL = 2, /* A pointer is NULL, or a handle is not that of a loaded model. */
    SPILLOVER_FAILED = 3      /* Memory ran out, or the engine has a bug. */
};

/* A loaded model file. A handle is never used twice, so a stale one is a wrong call and no crash. */
typedef uint64_t spillover_model;
#define SPILLOVER_NO_MODEL 0

/* Chooses the slate and prices it. The result is the outcome. A model fills in what the auction leaves out. */
int spillover_run(spillover_model model, const char *auction, size_t length, char **result);

/* Prices a slate that has been shown, as after a run with "prices": "later". The result is the outcome with its prices.
 * `outcome` is the result of that run, or NULL if the auction is a record and so has its own.
 * `ad` is NULL, or the id of a shown ad: then only its advertiser's ads are priced. Both end in a NUL.
 * `time_limit_ms` is the time for this call, or 0 for 10 seconds. */
int spillover_price(spillover_model model, const char *auction, size_t length, const char *outcome, const char *ad,
                    double time_limit_ms, char **result);

/* Gives up to `count` slates for your own click model to score, from 1 to 100,000. Add them to the auction's "slates"
 * with their "clickRates", and then run it, or propose again to go on from them. */
int spillover_propose(spillover_model model, const char *auction, size_t length, int count, char **result);

/* Says why each ad won or lost, and if `thresholds` isn't 0, finds each loser's least winning bid.
 * `ad` is NULL, or an id that ends in a NUL: then only that ad is explained, with its least winning bid. */
int spillover_explain(spillover_model model, const char *auction, size_t length, const char *ad, int thresholds,
                      char **result);

/* Sets `*model` to a handle, or on failure to SPILLOVER_NO_MODEL. On success the result is NULL. */
int spillover_model_load(const char *model_file, size_t length, spillover_model *model, char **result);

/* Calls that already have the model finish with it. An unknown handle is ignored. */
void spillover_model_free(spillover_model model);

/* Frees a result, once. NULL is ignored. */
void spillover_free(char *result);

/* The engine's version, as outcomes name it. The text is the library's: don't free it. */
const char *spillover_version(void);

#ifdef __cplusplus
}
#endif

#endif
