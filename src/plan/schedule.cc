#include "src/plan/schedule.h"

#include <algorithm>

#include "src/base/assert.h"
#include "src/base/integer.h"

namespace sureband::detail {
namespace {

// One task's reading of what an earlier one wrote, in one group.
struct Link {
  int group;
  int from;
  RingId ring;
  Reach reach;
  int wait;  // Frame rows that the reader stays behind the writer.
};

template <typename Visit>
void for_each_link(const Geometry& geometry, const TaskList* lists, int reader,
                   const Visit& visit) {
  for (int g = 0; g < geometry.group_count; ++g) {
    const Task& task = lists[g].tasks[reader];
    for (int i = 0; i < task.input_count; ++i) {
      const auto [ring, reach] = task.inputs[i];
      const int wait = (reach.below + task.lag) * geometry.groups[g].scale_y;
      for (int from = 0; from < reader; ++from) {
        if (lists[g].tasks[from].is_writing(ring)) visit(Link{g, from, ring, reach, wait});
      }
    }
  }
}

// The frame rows in which a task advances, so that every group has whole rows.
int frame_rows_at_once(const Geometry& geometry, const TaskList* lists, int index) {
  int rows = 1;
  for (int g = 0; g < geometry.group_count; ++g) {
    const Task& task = lists[g].tasks[index];
    rows = std::max(rows, task.rows_at_once * task.scale * geometry.groups[g].scale_y);
  }
  return rows;
}

void find_leads(const Geometry& geometry, const TaskList* lists, int step_rows, int candidates,
                int (&lead)[kMostTasks]) {
  // The candidates, and the tasks that read their result, run as early as they can.
  bool is_fixed[kMostTasks] = {};
  is_fixed[candidates] = true;
  for (int task = candidates + 1; task < kMostTasks; ++task) {
    for_each_link(geometry, lists, task, [&](const Link& link) {
      if (!is_fixed[link.from]) return;
      is_fixed[task] = true;
      lead[task] = std::min(lead[task], lead[link.from] - link.wait);
    });
    lead[task] = -round_up(-lead[task], frame_rows_at_once(geometry, lists, task));
  }
  // The others run as late as their readers allow, which keeps their rings short.
  for (int task = 0; task < kMostTasks; ++task)
    lead[task] = is_fixed[task] ? lead[task] : -step_rows;
  for (int task = kMostTasks - 1; task >= 0; --task) {
    if (!is_fixed[task]) {
      lead[task] =
          round_up(lead[task] + step_rows, frame_rows_at_once(geometry, lists, task)) - step_rows;
    }
    for_each_link(geometry, lists, task, [&](const Link& link) {
      if (!is_fixed[link.from]) lead[link.from] = std::max(lead[link.from], lead[task] + link.wait);
    });
  }
}

// A ring reaches from the newest row that its filler has written to the oldest that is still read.
void size_rings(const Geometry& geometry, const TaskList* lists, Schedule& schedule) {
  // A task that works on demand keeps pace with its reader, which may be later than it could be.
  int pace[kMaxGroups][kMostTasks];
  for (auto& of_group : pace) {
    for (int task = 0; task < kMostTasks; ++task) of_group[task] = schedule.tasks[task].lead;
  }
  for (int task = kMostTasks - 1; task >= 0; --task) {
    for_each_link(geometry, lists, task, [&](const Link& link) {
      if (link.from != schedule.filler[link.ring]) return;
      const Task& from = lists[link.group].tasks[link.from];
      const int scale_y = geometry.groups[link.group].scale_y;
      // The last step finishes every row that is left, and before the first none has been read.
      const int ahead = schedule.step_rows + std::max<int>(schedule.tasks[link.from].lead, 0) -
                        std::min(pace[link.group][task], 0);
      if (from.on_demand) pace[link.group][link.from] = schedule.tasks[task].lead + link.wait;
      const int rows = from.on_demand
                           ? link.reach.above + 1 + link.reach.below
                           : divide_up(ahead + link.reach.above * scale_y, from.scale * scale_y) +
                                 from.head_start;
      RingShape& ring = schedule.rings[link.group][link.ring];
      ring.rows = std::max(ring.rows, static_cast<int16_t>(rows));
      ring.border =
          std::max(ring.border, static_cast<int16_t>(divide_up(link.reach.across, from.scale)));
      ring.scale = from.scale;
    });
  }
}

}  // namespace

void Task::reads(RingId ring, Reach reach) {
  int i = 0;
  while (i < input_count && inputs[i].ring != ring) ++i;
  SUREBAND_ASSERT(i < kMostInputs);
  if (i == input_count) inputs[input_count++] = {ring, reach};
  Reach& known = inputs[i].reach;
  known = {std::max(known.across, reach.across), std::max(known.above, reach.above),
           std::max(known.below, reach.below)};
}

Task& TaskList::add(RingId ring) {
  SUREBAND_ASSERT(count < kOutputTask);
  tasks[count].writes(ring);
  return tasks[count++];
}

int TaskList::widest_read(RingId ring) const {
  int widest = 0;
  for (const Task& task : tasks) {
    for (const Task::Input& input : task.inputs)
      widest = std::max<int>(widest, input.ring == ring ? input.reach.across : 0);
  }
  return widest;
}

int Schedule::finished(int task, int step, int height) const {
  if (step < 0) return 0;
  const int bottom = (step + 1) * step_rows;
  return bottom >= height ? height : std::clamp(bottom + tasks[task].lead, 0, height);
}

Schedule make_schedule(const Geometry& geometry, const TaskList* lists, int step_rows) {
  Schedule schedule;
  schedule.step_rows = step_rows;
  for (int task = kMostTasks - 1; task >= 0; --task) {
    for (int ring = 0; ring < kRings; ++ring) {
      if (lists[0].tasks[task].is_writing(static_cast<RingId>(ring)))
        schedule.filler.items[ring] = static_cast<uint8_t>(task);
    }
  }
  int lead[kMostTasks] = {};
  find_leads(geometry, lists, step_rows, schedule.filler[RingId::residuals], lead);
  for (int i = 0; i < kMostTasks; ++i) {
    const Task& task = lists[0].tasks[i];
    schedule.tasks[i] = {static_cast<int16_t>(lead[i]), task.scale, task.head_start,
                         task.is_writing(RingId::input)};
  }
  size_rings(geometry, lists, schedule);
  return schedule;
}

}  // namespace sureband::detail
