// Gives some temperatures to the controller of fan.tlsf, which `tlsf synth` has written to fan.h.
#include <stdio.h>

#include "fan.h"

int main(void) {
  const uint8_t readings[] = {20, 60, 90, 40, 30, 30};
  fan_state state;
  fan_reset(&state);
  for (size_t step = 0; step < sizeof readings / sizeof *readings; step++) {
    const fan_inputs in = {.degrees = readings[step]};
    fan_outputs out;
    if (!fan_step(&state, &in, &out)) return 1;
    printf("%d degrees: %s\n", in.degrees,
           out.fan == fan_OFF ? "OFF" : out.fan == fan_SLOW ? "SLOW" : "FAST");
  }
  return 0;
}
