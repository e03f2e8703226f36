/* Runs libpulse's asynchronous API on an sd-event loop, ahead of the loop's ordinary sources. */
#pragma once

#include <pulse/mainloop-api.h>
#include <systemd/sd-event.h>

/* Keep the result in place while libpulse uses it. */
pa_mainloop_api pulse_loop_api(sd_event *event);
