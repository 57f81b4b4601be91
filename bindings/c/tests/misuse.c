/* Calls the library wrongly, with damaged input, and from many threads with small stacks. The host must live on.
 * With a file of JSON Lines as its argument, it prints each line's result instead, to compare with the command's. */
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "spillover.h"

enum { THREADS = 8, CALLS = 1500, STACK_BYTES = 256 << 10 };

static const char MODEL[] = "{\"version\":1,\"slots\":[1,0.5],\"model\":{\"type\":\"ad-ad\",\"default\":0.9}}";
static const char AUCTION[] = "{\"meta\":[\"\\u00e9\"],\"rules\":{\"maxPerGroup\":1},\"ads\":[{\"id\":\"a\",\"bid\":4,"
                              "\"group\":\"g\"},{\"id\":\"b\",\"bid\":3,\"group\":\"g\"},{\"id\":\"c\",\"bid\":1.25}]}";

static char *result;
static char *expected;
static _Atomic spillover_model current;

static void expect(int wanted, const char *text, int status) {
    if (status != wanted || result == NULL || strstr(result, text) == NULL) {
        fprintf(stderr, "expected %d with %s, but got %d with %s\n", wanted, text, status, result ? result : "NULL");
        exit(1);
    }
    spillover_free(result);
}

static spillover_model load(void) {
    spillover_model model;
    char *errors;
    assert(spillover_model_load(MODEL, strlen(MODEL), &model, &errors) == SPILLOVER_OK && errors == NULL);
    return model;
}

static void wrong_calls(void) {
    spillover_model model = load();
    spillover_model failed = model;
    size_t length = strlen(AUCTION);
    expect(SPILLOVER_OK, "\"slates\":[{\"ads\":[\"a\"", spillover_propose(model, AUCTION, length, 2, &result));
    expect(SPILLOVER_WRONG_CALL, "from 1 to", spillover_propose(model, AUCTION, length, 0, &result));
    expect(SPILLOVER_OK, "\"price\":3", spillover_run(model, AUCTION, length, &result));
    expect(SPILLOVER_OK, spillover_version(), spillover_run(model, AUCTION, length, &result));
    const char *shown = "{\"slots\":[{\"slot\":1,\"ad\":\"a\"}]}";
    expect(SPILLOVER_OK, "\"price\":3", spillover_price(model, AUCTION, length, shown, NULL, 0, &result));
    expect(SPILLOVER_OK, "\"price\":3", spillover_price(model, AUCTION, length, shown, "a", 5000, &result));
    expect(SPILLOVER_REFUSED, "not shown", spillover_price(model, AUCTION, length, shown, "b", 0, &result));
    expect(SPILLOVER_REFUSED, "not valid JSON", spillover_price(model, AUCTION, length, "{", NULL, 0, &result));
    expect(SPILLOVER_REFUSED, "is required", spillover_price(model, AUCTION, length, NULL, NULL, 0, &result));
    expect(SPILLOVER_WRONG_CALL, "0 or more", spillover_price(model, AUCTION, length, shown, NULL, -1, &result));
    expect(SPILLOVER_OK, "\"maxPerGroup\"", spillover_explain(model, AUCTION, length, NULL, 0, &result));
    expect(SPILLOVER_OK, "\"threshold\"", spillover_explain(model, AUCTION, length, NULL, 1, &result));
    expect(SPILLOVER_OK, "\"ads\":[{\"ad\":\"b\"", spillover_explain(model, AUCTION, length, "b", 0, &result));
    expect(SPILLOVER_REFUSED, "errors", spillover_explain(model, AUCTION, length, "\xff", 0, &result));
    expect(SPILLOVER_REFUSED, "\"slots\"", spillover_run(SPILLOVER_NO_MODEL, AUCTION, length, &result));
    expect(SPILLOVER_REFUSED, "errors", spillover_run(model, AUCTION, 0, &result));
    expect(SPILLOVER_REFUSED, "errors", spillover_model_load("{", 1, &failed, &result));
    assert(failed == SPILLOVER_NO_MODEL);

    expect(SPILLOVER_WRONG_CALL, "null pointer", spillover_run(model, NULL, 5, &result));
    expect(SPILLOVER_WRONG_CALL, "null pointer", spillover_explain(model, NULL, 5, NULL, 0, &result));
    expect(SPILLOVER_WRONG_CALL, "null pointer", spillover_model_load(NULL, 5, &failed, &result));
    expect(SPILLOVER_WRONG_CALL, "null pointer", spillover_model_load(MODEL, strlen(MODEL), NULL, &result));
    expect(SPILLOVER_WRONG_CALL, "limit", spillover_run(model, AUCTION, (size_t)-1, &result));
    assert(spillover_run(model, AUCTION, length, NULL) == SPILLOVER_WRONG_CALL);
    assert(spillover_explain(model, AUCTION, length, NULL, 0, NULL) == SPILLOVER_WRONG_CALL);
    assert(spillover_model_load(MODEL, strlen(MODEL), &failed, NULL) == SPILLOVER_WRONG_CALL);

    spillover_model_free(model);
    spillover_model_free(model);
    spillover_model_free(12345);
    spillover_free(NULL);
    expect(SPILLOVER_WRONG_CALL, "freed", spillover_run(model, AUCTION, length, &result));
}

static void hostile_sizes(void) {
    size_t length = (64 << 20) + 1;
    char *text = malloc(length);
    memset(text, '[', length);
    expect(SPILLOVER_REFUSED, "64 MiB", spillover_run(SPILLOVER_NO_MODEL, text, length, &result));
    memcpy(text, "{\"meta\":", strlen("{\"meta\":") * sizeof *text);
    expect(SPILLOVER_REFUSED, "nesting", spillover_run(SPILLOVER_NO_MODEL, text, 1 << 20, &result));
    free(text);
}

static void damage(const char *text, char *copy, unsigned *seed) {
    static const char letters[] = "{}[]\",:\\-e.09 nu\xff\xc3";
    size_t length = strlen(text);
    memcpy(copy, text, length);
    for (int changes = 1 + rand_r(seed) % 3; changes > 0; changes--) {
        copy[rand_r(seed) % length] = letters[rand_r(seed) % sizeof letters];
    }
}

/* Each thread replaces the model that the others are using, so a call must find it whole or not at all. */
static void *hammer(void *number) {
    unsigned seed = *(unsigned *)number;
    spillover_model own = load();
    for (int call = 0; call < CALLS; call++) {
        char *text;
        int status = spillover_run(current, AUCTION, strlen(AUCTION), &text);
        assert(status == SPILLOVER_WRONG_CALL || (status == SPILLOVER_OK && strcmp(text, expected) == 0));
        spillover_free(text);
        spillover_model_free(atomic_exchange(&current, load()));

        char copy[sizeof AUCTION];
        damage(AUCTION, copy, &seed);
        assert(spillover_explain(own, copy, strlen(AUCTION), NULL, 0, &text) <= SPILLOVER_REFUSED && text[0] == '{');
        spillover_free(text);

        spillover_model damaged;
        damage(MODEL, copy, &seed);
        assert(spillover_model_load(copy, strlen(MODEL), &damaged, &text) <= SPILLOVER_REFUSED);
        spillover_free(text);
        spillover_model_free(damaged);
    }
    return NULL;
}

static void *print_results(void *path) {
    FILE *file = fopen(path, "r");
    char *line = NULL;
    size_t room = 0;
    ssize_t length;
    while ((length = getline(&line, &room, file)) > 0) {
        spillover_run(SPILLOVER_NO_MODEL, line, length, &result);
        puts(result);
        spillover_free(result);
    }
    free(line);
    fclose(file);
    return NULL;
}

static pthread_t start(void *(*work)(void *), void *argument) {
    pthread_attr_t small;
    pthread_t thread;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, STACK_BYTES);
    assert(pthread_create(&thread, &small, work, argument) == 0);
    return thread;
}

int main(int count, char **arguments) {
    if (count > 1) {
        return pthread_join(start(print_results, arguments[1]), NULL);
    }
    wrong_calls();
    hostile_sizes();

    current = load();
    assert(spillover_run(current, AUCTION, strlen(AUCTION), &expected) == SPILLOVER_OK);
    pthread_t threads[THREADS];
    unsigned seeds[THREADS];
    for (unsigned i = 0; i < THREADS; i++) {
        seeds[i] = i;
        threads[i] = start(hammer, &seeds[i]);
    }
    for (int i = 0; i < THREADS; i++) {
        pthread_join(threads[i], NULL);
    }
    return 0;
}
