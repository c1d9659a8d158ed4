/* What a simulation should cost the core, for `--device auto`. */
#ifndef HOST_LIB_TASKS_SIMULATE_COST_H
#define HOST_LIB_TASKS_SIMULATE_COST_H

#include "host/lib/tasks/simulate/simulation.h"

/* A worker_kind's cost and time_core. */
double simulation_cost(const simulation *job);
double simulation_time_core(const void *job, double budget);

#endif
