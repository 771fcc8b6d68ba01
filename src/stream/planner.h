// Checks a config, and works out its plan.
#ifndef SUREBAND_SRC_STREAM_PLANNER_H_
#define SUREBAND_SRC_STREAM_PLANNER_H_

#include "src/plan/plan.h"

namespace sureband::detail {

Status make_plan(const Config& config, Plan& plan);

// The second half of make_plan(), once `plan` has its geometry, target and recipe. It refuses a
// recipe that cannot work.
Status plan_recipe(const Config& config, Plan& plan);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_PLANNER_H_
