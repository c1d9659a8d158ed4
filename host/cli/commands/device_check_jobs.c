/* A new kernel needs a job here: a test says so, and CI finds the kernels to compile for GPUs by
 * these jobs too. */
#include "host/cli/commands/device_check.h"

#include "host/cli/terminal/note.h"
#include "host/lib/formats/settings_store.h"
#include "host/lib/tasks/simulate/simulation.h"

#include <stdio.h>
#include <string.h>

#define BER "ber=log:1e-6:0.05"
#define BURSTS "corr=0.9;depth=16;"
#define P_GB "p-gb=log:1e-6:0.01"
#define HIDDEN "p-bg=0.1;err-good=1e-6;err-bad=0.5;"
#define EXACT "model=exact;columns=p_packet"
#define MODEL3 "model=model3;columns=p_packet"
#define SAMPLED "model=sampled;tolerance=1%;columns=p_packet"
#define LANES "code=rs:544,514;depth=2;lanes=4;propagation=0.5;"

static const char four_states[] = "parameters: {p: 0.001}\n"
                                  "transitions: [[rest, 0, p, 0], [0, rest, 0.02, 0.01], [0.1, "
                                  "0.1, rest, 0.1], [0, 0.3, 0.1, rest]]\n"
                                  "errors: [0, 0.001, 0.5, 1]\n";

const check_job check_jobs[] = {
    {"codeword", 67, BER, BURSTS "code=bch:63,36;columns=p_codeword,residual,histogram"},
    {"codeword, symbols", 67, BER, BURSTS "code=rs:63,55;columns=p_codeword"},
    {"codeword, t = 20", 19, BER, BURSTS "code=rs:63,23;columns=p_codeword,residual"},
    {"codeword, t = 150", 19, BER,
     BURSTS "n=1023;k=400;t=150;symbol-bits=2;columns=p_codeword,residual"},
    {"model3", 67, BER, BURSTS "code=bch:63,36;" MODEL3},
    {"model3, t = 2", 67, BER, BURSTS "code=bch:63,51;" MODEL3},
    {"model3, t = 7", 67, BER, BURSTS "code=bch:63,24;" MODEL3},
    {"model3, t = 50", 19, BER, BURSTS "n=1023;t=50;" MODEL3},
    {"model3, low rate", 67, BER, BURSTS "code=erasure:7,3;" MODEL3},
    {"model3, symbols", 19, "ber=log:1e-6:0.01", BURSTS "code=rs:544,514;" MODEL3},
    {"model3, small symbols", 67, BER, BURSTS "code=rs:63,55;" MODEL3},
    {"model3, hidden", 67, P_GB, HIDDEN "code=bch:63,45;depth=16;" MODEL3},
    {"model3, both", 67, P_GB, HIDDEN "code=rs:63,55;depth=16;" MODEL3},
    {"four states", 19, "set=p=log:1e-6:0.01",
     "code=bch:31,21;depth=3;model=exact,model3;columns=p_packet", .channel = four_states},
    {"exact", 67, BER, BURSTS "code=bch:63,36;" EXACT},
    {"exact, t = 2", 67, BER, BURSTS "code=bch:63,51;" EXACT},
    {"exact, t = 7", 67, BER, BURSTS "code=bch:63,24;" EXACT},
    {"exact, t = 50", 19, BER, BURSTS "n=1023;t=50;" EXACT},
    {"exact, symbols", 19, "ber=log:1e-6:0.01", BURSTS "code=rs:544,514;" EXACT},
    {"exact, small symbols", 67, BER, BURSTS "code=rs:63,59;" EXACT},
    {"exact, hidden", 19, P_GB, HIDDEN "code=bch:31,21;depth=16;" EXACT},
    {"exact, shallow", 67, P_GB, HIDDEN "code=bch:63,51;depth=2;" EXACT},
    {"exact, large", 2, "p-gb=log:0.2:0.3", "p-bg=0.6;err-bad=1e-40;n=245;t=5;depth=8;" EXACT},
    {"lanes", 19, "der=log:1e-6:1e-3", LANES "columns=p_codeword,ber_out"},
    {"sampled", 3, BER, BURSTS "code=bch:63,36;" SAMPLED},
    {"sampled, lanes", 2, "der=log:1e-5:1e-4", LANES SAMPLED},
    {"simulate", 3, "ber=log:0.005:0.05", BURSTS "code=bch:63,36;packets=1e5", true},
    {NULL},
};

static bm_status add_keys(settings *s, const check_job *job, int points, bm_error *error) {
    char text[512];
    snprintf(text, sizeof text, "%s:%d;%s", job->axis, points, job->keys);
    for (char *rest = text; rest;) {
        char *value = strsep(&rest, ";");
        const char *key = strsep(&value, "=");
        TRY(settings_add(s, key, value, key, error));
    }
    if (!job->channel)
        return BM_OK;
    const setting file = {job->name, "channel", true, .data = job->channel, strlen(job->channel)};
    return settings_append(s, &s->memory, "channel", file, error);
}

bm_status check_job_open(grid_job *out, const check_job *job, int points, bm_error *error) {
    settings *s = NULL;
    TRY(settings_new(&s, error));
    bm_status status = add_keys(s, job, points, error);
    if (status == BM_OK)
        status = (job->simulates ? simulate_open : sweep_open)(out, program_context(), s, error);
    program_context()->advice = NULL; /* on flags, which these jobs do not take from the user */
    settings_free(s);
    return status;
}
