/* Runs one auction under a model file, and prints its outcome. */
#include <stdio.h>
#include <string.h>

#include "spillover.h"

int main(void) {
    const char *model_file = "{\"version\": 1, \"slots\": [1, 0.5]}";
    const char *auction = "{\"ads\": [{\"id\": \"a\", \"bid\": 4}, {\"id\": \"b\", \"bid\": 3}]}";
    spillover_model model;
    char *result;

    int status = spillover_model_load(model_file, strlen(model_file), &model, &result);
    if (status == SPILLOVER_OK) {
        status = spillover_run(model, auction, strlen(auction), &result);
    }
    puts(result != NULL ? result : "out of memory");

    spillover_free(result);
    spillover_model_free(model);
    return status;
}
