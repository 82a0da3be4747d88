// rclgo calls rcl_timer_init, which Jazzy deprecates and Kilted removes. From Jazzy on, this header
// comes before rcl's own on the include path, and defines the function by its successor.
#ifndef MTVG_RCL_TIMER_H
#define MTVG_RCL_TIMER_H

// Jazzy's declaration is renamed out of the way.
#define rcl_timer_init rcl_timer_init_deprecated
#include_next <rcl/timer.h>
#undef rcl_timer_init

static inline rcl_ret_t rcl_timer_init(
  rcl_timer_t * timer, rcl_clock_t * clock, rcl_context_t * context, int64_t period,
  const rcl_timer_callback_t callback, rcl_allocator_t allocator)
{
  const bool autostart = true;
  return rcl_timer_init2(timer, clock, context, period, callback, allocator, autostart);
}

#endif
