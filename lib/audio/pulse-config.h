#pragma once

/*
 * Makes libpulse read its usual client.conf, and then keep out of shared memory. It changes the
 * environment, so call it before any other thread starts.
 */
void pulse_config_forbid_shared_memory(void);
