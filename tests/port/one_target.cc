// Built for run-time dispatch with flags that leave one target, as -march=native can. Highway's
// tables then have a single entry.
#include <hwy/highway.h>

#include <iterator>

#include "port/target.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::HWY_NAMESPACE {
int64_t compiled_for() { return HWY_TARGET; }
}  // namespace sureband::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

namespace sureband {

HWY_EXPORT(compiled_for);
static_assert(std::size(HWY_DISPATCH_TABLE(compiled_for)) == 1);

bool dispatch_stays_in_its_table() {
  const detail::Target target = detail::find_target("scalar");
  return target.name != nullptr && target.table_index == 0 &&
         detail::nth_target(1).name == nullptr &&
         SUREBAND_DISPATCH(target, compiled_for)() == HWY_STATIC_TARGET;
}

}  // namespace sureband

int main() { return sureband::dispatch_stays_in_its_table() ? 0 : 1; }
