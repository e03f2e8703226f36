#pragma once

/* How often our own code, on any thread, has asked for memory. */
unsigned allocation_count(void);
